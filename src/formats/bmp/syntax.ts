export const FILE_HEADER_BYTES = 14;

// The sizes of the info header's versions. Those of OS/2 version 2 are any from 16 to 64.
export const [CORE_BYTES, V3_BYTES, V4_BYTES, V5_BYTES] = [12, 40, 108, 124];

/** Where the fields of the info header are, in all versions but the core one. */
export const FIELDS = {
  width: 4,
  height: 8,
  planes: 12,
  bits: 14,
  compression: 16,
  imageBytes: 20,
  densityX: 24,
  densityY: 28,
  colours: 32,
  masks: 40,
  colourSpace: 56,
  profileOffset: 112,
  profileBytes: 116,
} as const;

export const [PLAIN, RLE8, RLE4, BIT_FIELDS, JPEG, PNG, ALPHA_BIT_FIELDS] = [0, 1, 2, 3, 4, 5, 6];

/** Red, green, blue and alpha, for pixels that are stored as the bytes blue, green, red and alpha. */
export const BYTE_MASKS = [0xff0000, 0xff00, 0xff, 0xff000000] as const;

/** Rows are padded to a multiple of four bytes. */
export const paddedRow = (width: number, bits: number): number => Math.ceil((width * bits) / 32) * 4;
