// What holds for a whole picture. formats/heic/read/hevc/records.ts writes these fields in this order.
//
// Samples are 16-bit words at every depth until they are output. A plane holds one row of CTBs, and before it the last
// rows of the one above. So `x` counts from the picture's left edge, and `y` from the top of the row of CTBs.

export const CHROMA_420 = 1;
export const CHROMA_422 = 2;
export const CHROMA_444 = 3;

export class Picture {
  width: i32;
  height: i32;
  chromaFormat: i32;
  log2CtbSize: i32;
  log2MinCbSize: i32;
  log2MinTbSize: i32;
  log2MaxTbSize: i32;
  maxTransformDepth: i32;
  /** Both are 0 without PCM. */
  log2MinPcmSize: i32;
  log2MaxPcmSize: i32;
  pcmUnfiltered: i32;
  strongSmoothing: i32;
  skipRotation: i32;
  skipContexts: i32;
  implicitRdpcm: i32;
  smoothingDisabled: i32;
  persistentRice: i32;

  signHiding: i32;
  /** 0 without transform skip. */
  log2MaxSkipSize: i32;
  /** 0 without cu_qp_delta. */
  log2QpGroupSize: i32;
  log2ChromaQpGroupSize: i32;
  chromaQpOffsetCount: i32;
  bypassEnabled: i32;
  wavefronts: i32;
  filterAcrossTiles: i32;
  crossComponent: i32;

  /** Whether deblocking and SAO are run. */
  filtered: i32;
  /** How many rows of luma are output only with the next row of CTBs: 4 or 5. */
  heldRows: i32;
  /** Whether an output sample takes 16 bits. */
  wideOutput: i32;
  /** No CTB can take more bytes than this. */
  maxCtbBytes: i32;
  /** The addresses of what maps.ts describes. */
  ctbs: usize;
  blocks: usize;
  blockStride: i32;
  /** 0 without scaling lists. */
  scalingFactors: usize;
}

export class Plane {
  samples: usize;
  stride: i32;
  /** The last row of the CTBs above, as it was before the filters. */
  above: usize;
  /** Where the finished sample at (0, 0) goes. */
  output: usize;
  outputStride: i32;
  /** Brings this plane to the depth of the deepest. */
  outputShift: i32;
  shiftX: i32;
  shiftY: i32;
  bitDepth: i32;
  pcmBitDepth: i32;
  saoShift: i32;
  qpOffset: i32;
}

export const MAX_CHROMA_QP_OFFSETS = 6;

// The record has the picture, its three planes, and the pairs of cb_qp_offset_list and cr_qp_offset_list.
const RECORD_BYTES = <i32>(offsetof<Picture>() + 3 * offsetof<Plane>()) + 8 * MAX_CHROMA_QP_OFFSETS;
const RECORD = memory.data(RECORD_BYTES, 16);
const PLANES = RECORD + offsetof<Picture>();
export const CHROMA_QP_OFFSETS = PLANES + 3 * offsetof<Plane>();

export const picture = changetype<Picture>(RECORD);

export function loadPicture(record: usize): void {
  memory.copy(RECORD, record, RECORD_BYTES);
}

// @inline
export function planeOf(component: i32): Plane {
  return changetype<Plane>(PLANES + component * offsetof<Plane>());
}

// @inline
export function planeCount(): i32 {
  return picture.chromaFormat ? 3 : 1;
}

/** `x` and `y` count the plane's own samples. */
// @inline
export function sampleAt(plane: Plane, x: i32, y: i32): usize {
  return plane.samples + y * plane.stride + 2 * x;
}

// @inline
export function maxSample(plane: Plane): v128 {
  const highest = (1 << plane.bitDepth) - 1;
  return i16x8.splat(<i16>highest);
}

// @inline
export function ctbsOver(samples: i32): i32 {
  return ((samples - 1) >> picture.log2CtbSize) + 1;
}
