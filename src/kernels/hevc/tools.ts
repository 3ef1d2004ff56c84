// Counts the uses of each coding tool, so that tests can tell what their streams have exercised. No result depends on it.

export enum Tool {
  Planar,
  Dc,
  Angular,
  QuarteredUnit,
  Smoothing,
  StrongSmoothing,
  SmoothingDisabled,
  Dst,
  Dct4,
  Dct8,
  Dct16,
  Dct32,
  DcOnly,
  TransformSkip,
  LargeTransformSkip,
  Bypass,
  Rotation,
  SkipContexts,
  Rdpcm,
  CrossComponent,
  PersistentRice,
  LongEscape,
  SignHiding,
  ScalingList,
  QpDelta,
  ChromaQpOffset,
  Pcm,
  Chroma422,
  LaterSlice,
  DependentSegment,
  LaterTileColumn,
  LaterTileRow,
  Wavefront,
  StrongDeblocking,
  NormalDeblocking,
  ChromaDeblocking,
  UnfilteredBlock,
  ClosedBoundary,
  SaoBands,
  SaoEdges,
  SaoMerge,
  Count,
}

const COUNTS = memory.data(4 * Tool.Count, 4);

// @inline
export function count(tool: Tool): void {
  store<u32>(COUNTS + 4 * tool, load<u32>(COUNTS + 4 * tool) + 1);
}

/** Since the workspace was acquired. */
export function hevcToolCount(tool: i32): u32 {
  return load<u32>(COUNTS + 4 * tool);
}
