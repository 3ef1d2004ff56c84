export { vp8EndPartition, vp8WriteTokens } from './bool-writer';
export { vp8PriceTokens } from './costs';
export { vp8FitProbabilities, vp8PutHeader } from './header';
export { vp8FillClear } from './hidden';
export { vp8CodeMacroblocks } from './macroblock';
export { vp8ModeBits, vp8PutModes } from './modes';
export {
  vp8AcStep,
  vp8BeginFrame,
  vp8FrameBytes,
  vp8SetFidelity,
  vp8SetRow,
  vp8SetSearch,
  vp8SetSegment,
} from './setup';
