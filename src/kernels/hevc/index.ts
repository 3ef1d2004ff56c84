// All of HEVC's decoding (ITU-T H.265, intra pictures). No other module has any, so a packager can leave it out.
import { buildBases } from './reconstruct/transform';
import { buildTransitions } from './syntax/cabac';
import { buildScans } from './syntax/scans';
import { buildSignificanceContexts } from './syntax/significance';

export { hevcFinishCtbs } from './filter/rows';
export { hevcExpandScalingList } from './reconstruct/scaling';
export { hevcDecodeCtbs } from './syntax/ctb';
export { hevcToolCount } from './tools';
export { hevcAppend, hevcMakeRoom, hevcOpenWindow } from './window';

/** Must be called before any other kernel in a workspace. */
export function hevcBuildTables(): void {
  buildTransitions();
  buildScans();
  buildSignificanceContexts();
  buildBases();
}
