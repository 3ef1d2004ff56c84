export { webpUnfilterAlpha } from './alpha';
export { vp8lLiteralAlpha, vp8lReadGroup } from './codes';
export { vp8lDecodeRow } from './pixels';
export { vp8lUnpredict } from './predict';
export {
  vp8lAddGreen,
  vp8lMixColours,
  vp8lSumPalette,
  vp8lLookUp,
  vp8lTakeGreen,
  vp8lTakeRgb,
} from './transforms';
