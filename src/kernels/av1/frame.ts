// What holds for a whole frame, and where the encoder is in it. A call copies the caller's `Frame` here.

export const SUPERBLOCK_LOG2 = 6;
export const SUPERBLOCK = 1 << SUPERBLOCK_LOG2;

/** Only in alpha. */
export const LOSSLESS_SEGMENT = 1;

/** How hard a block is searched: see `Search` in the writer. */
export class Search {
  breadth: i32;
  lumaFinalists: i32;
  chromaFinalists: i32;
  transformTypes: i32;
  transformSplits: i32;
  exact: i32;
}

export class Frame {
  /** Both are multiples of 8. */
  width: i32;
  height: i32;
  /** 1 or 3. */
  planes: i32;
  /** 1 if chroma is halved that way, else 0. */
  shiftX: i32;
  shiftY: i32;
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
  /** The memory of `scratch.ts`, of `decide/patches.ts`, and of `copy/history.ts` or 0 if no block is a copy. */
  scratch: usize;
  survey: usize;
  history: usize;
  historyRows: i32;

  /** The frame is alpha: 0 and 255 must come out as they are. */
  alpha: i32;
  lossless: i32;
  /** The picture is mostly text or line art. */
  drawn: i32;
  /** The levels of the matrices by which steps grow with frequency, or -1 for none. */
  lumaMatrix: i32;
  chromaMatrix: i32;
  /** The quantiser index of each segment, a byte each, from the finest. */
  segments: usize;
  segmentCount: i32;
  /** Added to a segment's index. */
  lumaDcOffset: i32;
  cbDcOffset: i32;
  cbOffset: i32;
  crDcOffset: i32;
  crOffset: i32;
  /** The steps by which errors are priced in a block of weight 1. Busy blocks hide more, and weigh less. */
  lumaStep: f32;
  cbStep: f32;
  crStep: f32;

  /** The tools that the headers allow. */
  allTransforms: i32;
  splitTransforms: i32;
  recursivePrediction: i32;

  /** See `Effort` in the writer. */
  smallestLog2: i32;
  partitions: i32;
  /** The `Search` by which partitions are compared, or 0 if they are only estimated, and that of the blocks that are written. */
  draft: usize;
  search: usize;
}

/** The part of a tile that lies in the present row of superblocks, in luma samples. All are multiples of 8. */
export class Extent {
  left: i32;
  right: i32;
  /** Where in the frame the row of superblocks starts, and where the tile does. */
  top: i32;
  tileTop: i32;
  /** From here to the bottom of the frame. */
  rows: i32;
}

export const frame = changetype<Frame>(memory.data(offsetof<Frame>(), 16));
export const extent = changetype<Extent>(memory.data(offsetof<Extent>(), 16));
/** The one that is in use. */
export const search = changetype<Search>(memory.data(offsetof<Search>(), 16));

// @inline
export function useFrame(settings: usize): void {
  memory.copy(changetype<usize>(frame), settings, offsetof<Frame>());
}

// @inline
export function useSearch(settings: usize): void {
  memory.copy(changetype<usize>(search), settings, offsetof<Search>());
}

// @inline
export function strideOf(plane: i32): usize {
  return plane ? frame.chromaStride : frame.lumaStride;
}

// @inline
export function shiftXOf(plane: i32): i32 {
  return plane ? frame.shiftX : 0;
}

// @inline
export function shiftYOf(plane: i32): i32 {
  return plane ? frame.shiftY : 0;
}

/** The address of a plane's sample under the luma sample (x, y). */
// @inline
export function sampleAt(plane: i32, x: i32, y: i32): usize {
  if (!plane) return frame.luma + <usize>y * frame.lumaStride + <usize>x;
  const row = (plane == 1 ? frame.cb : frame.cr) + <usize>(y >> frame.shiftY) * frame.chromaStride;
  return row + <usize>(x >> frame.shiftX);
}
