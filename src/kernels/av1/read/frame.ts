// What the kernels know of a frame: a `Frame`, then its planes, segments and references, all of 32-bit fields.
// formats/avif/read/av1/kernel-frame.ts writes them in this order.
//
// A cell is 4x4 samples. Whatever their depth, samples are reconstructed as 16-bit words in a strip, which has one
// row of superblocks and room around it. Nothing to the right of a block or below it has been decoded yet, so
// whatever makes a block may write beyond it on those sides.

export const SEGMENTS = 8;
/** Intra prediction, and then the seven frames. */
export const REFERENCES = 8;
/** A feature that is off, where 0 is a value. */
export const ABSENT = -1;

export class Frame {
  bitDepth: i32;
  planes: i32;
  /** As coded, which is before super-resolution. */
  width: i32;
  height: i32;
  /** In cells. Both are even. */
  columns: i32;
  rows: i32;
  /** In cells a side. */
  superblock: i32;
  /** Over 8. */
  superresDenominator: i32;

  hasRecursiveIntra: i32;
  hasEdgeFilter: i32;
  hasInterIntra: i32;
  hasMaskedCompound: i32;
  hasDualFilter: i32;
  hasDistanceCompound: i32;

  adaptsCdfs: i32;
  hasPalettes: i32;
  hasBlockCopy: i32;
  selectsTransformSize: i32;
  hasReducedTransforms: i32;

  hasIntegerVectors: i32;
  hasEighthVectors: i32;
  /** `ABSENT` if each block has its own. */
  interpolation: i32;
  hasMotionModes: i32;
  hasLocalWarps: i32;
  hasCompound: i32;
  /** The references of skip mode, or 0. */
  skipReference0: i32;
  skipReference1: i32;

  baseIndex: i32;
  /** Both may be `ABSENT`. */
  deltaQShift: i32;
  deltaLfShift: i32;
  hasSeparateDeltaLfs: i32;

  hasSegments: i32;
  updatesSegments: i32;
  predictsSegments: i32;
  readsSegmentFirst: i32;
  lastSegment: i32;

  /** `ABSENT` if blocks have no index for CDEF. */
  cdefBits: i32;
  cdefDamping: i32;
  /** A byte for each index: the primary strength times 4, and the secondary as it is coded. Luma's, then chroma's. */
  cdefStrengths0: i32;
  cdefStrengths1: i32;
  cdefStrengths2: i32;
  cdefStrengths3: i32;
  sharpness: i32;
  /** What the loop filter's level changes by in inter blocks with global motion, and in the others. */
  globalModeDelta: i32;
  otherModeDelta: i32;

  /** Each of these maps has a row of `mapColumns` entries for each row of cells, and wraps round. */
  mapColumns: usize;
  /** For the loop filter, of luma and of chroma: see edge-map.ts. 0 if it will not run. */
  lumaEdges: usize;
  chromaEdges: usize;
  /** For CDEF, at half the resolution: 0 where all is skipped, and else 1 more than the index. 0 if it will not run. */
  cdefMap: usize;
  /** See vectors/motion-map.ts. 0 unless blocks may have vectors. */
  motionMap: usize;
  /** A byte for each cell. The row is masked by `segmentRows`, so this one may be a whole frame's. */
  segmentMap: usize;
  segmentRows: i32;
  /** A whole frame's, or 0. */
  previousSegments: usize;
  /** For each 8x8 samples of the frame, a `TemporalVector` for later frames. May be 0. */
  savedVectors: usize;
  /** The same for a row of superblocks, as projected from earlier frames. May be 0. */
  motionField: usize;

  /** See neighbours.ts. */
  aboveBlocks: usize;
  aboveNibbles: usize;
  /** See tools.ts. */
  tools: usize;
  /** For inter prediction. */
  scratch: usize;
}

export class Plane {
  shiftX: i32;
  shiftY: i32;
  /** The first sample of the strip. After `useFrame`, where the frame's first sample would be. */
  origin: usize;
  stride: usize;
  /** The row above the strip, as it was before the loop filter. */
  rowAbove: usize;
  /** The rows above the strip, in samples of the frame's own size. Only block copy reads them. */
  stored: usize;
  storedStride: usize;
  dcDelta: i32;
  acDelta: i32;
  /** See residual/matrices.ts. 0 if it is flat. */
  matrices: usize;
  /** See restoration-units.ts. */
  restoration: i32;
  units: usize;
  unitLog2: i32;
  unitColumns: i32;
  unitRows: i32;
}

export class Segment {
  /** For the loop filter, before and after a block's delta: luma's vertical and horizontal edges, Cb and Cr. */
  baseLevel0: i32;
  baseLevel1: i32;
  baseLevel2: i32;
  baseLevel3: i32;
  levelDelta0: i32;
  levelDelta1: i32;
  levelDelta2: i32;
  levelDelta3: i32;
  indexDelta: i32;
  /** May be `ABSENT`. */
  reference: i32;
  isSkipped: i32;
  hasGlobalMotion: i32;
  isLossless: i32;
}

/** The kinds of global motion. Those after these two warp. */
export const STILL = 0;
export const TRANSLATION = 1;

/** An affine map, with 16 fractional bits. */
export class Warp {
  x: i32;
  y: i32;
  xByX: i32;
  xByY: i32;
  yByX: i32;
  yByY: i32;
}

export class Reference extends Warp {
  motion: i32;
  levelDelta: i32;
  /** In order hints, from this frame to it and from it to this frame. */
  distance: i32;
  age: i32;
  /** 0 if nothing may be predicted from it. */
  luma: usize;
  cb: usize;
  cr: usize;
  lumaStride: usize;
  chromaStride: usize;
  width: i32;
  height: i32;
  /** Its size over this frame's, with 14 fractional bits. */
  scaleX: i32;
  scaleY: i32;
}

const PLANES_AT = offsetof<Frame>();
const SEGMENTS_AT = PLANES_AT + 3 * offsetof<Plane>();
const REFERENCES_AT = SEGMENTS_AT + SEGMENTS * offsetof<Segment>();
const BYTES = REFERENCES_AT + REFERENCES * offsetof<Reference>();
const COPY = memory.data(<i32>BYTES, 16);

export const frame = changetype<Frame>(COPY);
export const luma = changetype<Plane>(COPY + PLANES_AT);
/** Cb, for what it has in common with Cr. */
export const chroma = changetype<Plane>(COPY + PLANES_AT + offsetof<Plane>());

// @inline
export function planeOf(index: i32): Plane {
  return changetype<Plane>(COPY + PLANES_AT + <usize>index * offsetof<Plane>());
}

// @inline
export function segmentOf(index: i32): Segment {
  return changetype<Segment>(COPY + SEGMENTS_AT + <usize>index * offsetof<Segment>());
}

// @inline
export function referenceOf(index: i32): Reference {
  return changetype<Reference>(COPY + REFERENCES_AT + <usize>index * offsetof<Reference>());
}

// @inline
export function sampleAt(plane: Plane, x: i32, y: i32): usize {
  return plane.origin + <usize>y * plane.stride + 2 * <usize>x;
}

// @inline
export function peakOf(): i32 {
  return (1 << frame.bitDepth) - 1;
}

/** The index of a cell in a map. Two rows of superblocks are there. */
// @inline
export function mapIndex(column: i32, row: i32): usize {
  return <usize>(row & (2 * frame.superblock - 1)) * frame.mapColumns + <usize>column;
}

/** The entry for a cell in the map for CDEF. */
// @inline
export function cdefEntry(column: i32, row: i32): usize {
  return frame.cdefMap + (mapIndex(0, row & ~1) >> 2) + <usize>(column >> 1);
}

/** While the strip begins with the row of cells `top`. */
export function useFrame(settings: usize, top: i32): void {
  memory.copy(COPY, settings, BYTES);
  for (let index = 0; index < frame.planes; index++) {
    const plane = planeOf(index);
    plane.origin -= <usize>((4 * top) >> plane.shiftY) * plane.stride;
  }
}
