export { av1HistoryBytes } from './copy/history';
export { av1QuantiserIndex } from './decide/quantiser';
export { av1SurveyBytes } from './decide/patches';
export { av1StartFrame } from './decide/weightings';
export { av1SplitAlpha, av1SplitGbr } from './pixels';
export { av1ScratchBytes } from './scratch';
export { av1EncodeSuperblocks, av1FinishTile, av1StartRow, av1StartTile, av1TileBytes } from './tile';
