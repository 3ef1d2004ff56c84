// The parameters of a CTB's sample adaptive offset (7.3.8.3).
import { Ctb, ctbAt, SAO_BANDS, SAO_BYTES, SAO_EDGES, saoOf } from '../maps';
import { ABOVE, LEFT } from '../neighbours';
import { planeOf } from '../picture';
import { tile } from '../tile';
import { count, Tool } from '../tools';
import { bypass, bypassUnary, decision } from './cabac';
import { SAO_MERGE, SAO_TYPE } from './contexts';

function readKind(): u16 {
  if (!decision(SAO_TYPE)) return 0;
  return <u16>(bypass(1) ? SAO_EDGES : SAO_BANDS);
}

/** Cr has the kind and the class of edge of Cb. */
function readComponent(ctb: Ctb, component: i32): void {
  const sao = saoOf(ctb, component);
  sao.kind = component < 2 ? readKind() : saoOf(ctb, 1).kind;
  if (!sao.kind) return;
  const plane = planeOf(component);
  const offsets = changetype<usize>(sao);
  const most = (1 << (min(plane.bitDepth, 10) - 5)) - 1;
  for (let index = 0; index < 4; index++) store<i8>(offsets + index, bypassUnary(most) << plane.saoShift);
  for (let index = 0; index < 4; index++) {
    const offset = <i32>load<i8>(offsets + index);
    if (sao.kind == SAO_EDGES ? index >= 2 : offset != 0 && bypass(1) != 0)
      store<i8>(offsets + index, -offset);
  }
  if (sao.kind == SAO_BANDS) sao.position = <u16>bypass(5);
  else sao.position = component < 2 ? <u16>bypass(2) : saoOf(ctb, 1).position;
}

function merges(ctb: Ctb, other: Ctb): bool {
  if (!decision(SAO_MERGE)) return false;
  count(Tool.SaoMerge);
  memory.copy(changetype<usize>(saoOf(ctb, 0)), changetype<usize>(saoOf(other, 0)), SAO_BYTES);
  return true;
}

export function readSao(column: i32, row: i32, near: i32): void {
  const ctb = ctbAt(column, row);
  for (let component = 0; component < 3; component++) saoOf(ctb, component).kind = 0;
  if (!tile.saoLuma && !tile.saoChroma) return;
  if (near & LEFT && merges(ctb, ctbAt(column - 1, row))) return;
  if (near & ABOVE && merges(ctb, ctbAt(column, row - 1))) return;
  if (tile.saoLuma) readComponent(ctb, 0);
  if (!tile.saoChroma) return;
  readComponent(ctb, 1);
  readComponent(ctb, 2);
}
