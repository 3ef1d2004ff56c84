export * from './byte-lines';
export { loadAlphaPair, loadNarrowPair, separateLine, sumAlphaPairs, sumNarrowPairs } from './bytes';
export * from './floats';
export * from './changes';
export * from './plane';
