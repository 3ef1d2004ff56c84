export { vp8RowToRgb } from './colour';
export { vp8ReadHeader } from './header';
export { vp8StartPartition } from './bools';
export { vp8DecodeRow, vp8FinishRow, vp8StartFrame } from './rows';
