// What holds for a whole frame, and where the encoder is in it. A call copies the caller's `Frame` here.

/** Only in alpha. */
export const LOSSLESS_SEGMENT = 1;

export class Frame {
  /** 1 or 3. */
  planes: i32;
  /** 1 for 4:2:0, else 0. */
  chromaShift: i32;
  /**
   * Each plane has the 64 rows (or 32) of one row of superblocks, with a row above and a row below. A block
   * is replaced by its reconstruction when it is coded, so the row above is what a decoder predicts from.
   */
  luma: usize;
  lumaStride: usize;
  cb: usize;
  cr: usize;
  chromaStride: usize;
  /** The same rows of the picture's alpha, laid out as luma is, or 0. */
  cover: usize;

  /** The frame is alpha: 0 and 255 must come out as they are. */
  alpha: i32;
  /** Whether steps grow with frequency, by the quantiser matrices. */
  matrices: i32;
  /** The quantiser index of each segment, a byte each, from the finest. */
  segments: usize;
  segmentCount: i32;
  /** The step that suits a flat block. Busy blocks hide more error, and get a coarser one. */
  finestStep: f32;
  /** Added to a segment's index. */
  lumaDcOffset: i32;
  cbOffset: i32;
  crOffset: i32;

  /** How hard to search: see `Effort` in the writer. */
  smallestLog2: i32;
  breadth: i32;
  lumaFinalists: i32;
  chromaFinalists: i32;
  transformTypes: i32;
}

/** The part of a tile that lies in the present row of superblocks, in luma samples. All are multiples of 8. */
export class Extent {
  left: i32;
  right: i32;
  /** From here to the bottom of the frame. */
  rows: i32;
  /** Whether the tile has rows above. */
  continued: bool;
}

export const frame = changetype<Frame>(memory.data(offsetof<Frame>(), 16));
export const extent = changetype<Extent>(memory.data(offsetof<Extent>(), 16));

// @inline
export function strideOf(plane: i32): usize {
  return plane ? frame.chromaStride : frame.lumaStride;
}

/** The address of a plane's sample under the luma sample (x, y). */
// @inline
export function sampleAt(plane: i32, x: i32, y: i32): usize {
  if (!plane) return frame.luma + <usize>y * frame.lumaStride + <usize>x;
  const shift = frame.chromaShift;
  return (plane == 1 ? frame.cb : frame.cr) + <usize>(y >> shift) * frame.chromaStride + <usize>(x >> shift);
}
