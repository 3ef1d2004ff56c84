export { sharpFitChroma, sharpFitLuma } from './fit';
export { sharpRepeatEnds, sharpTakeRow, sharpTakeVisible } from './slot';
