export { av1SplitAlpha } from './alpha';
export { av1QuantiserIndex } from './decide/quantiser';
export { av1EncodeSuperblocks, av1FinishTile, av1StartTile, av1TileBytes } from './tile';
