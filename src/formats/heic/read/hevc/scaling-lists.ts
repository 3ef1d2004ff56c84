// Scaling lists (H.265, 7.3.4 and 7.4.5).
import type { Rbsp } from './rbsp.js';

export interface ScalingList {
  /** In the order of coding: 16 for blocks of 4x4, and else 64. */
  readonly factors: readonly number[];
  readonly dc: number;
}

/** Those of intra blocks, by size from 4x4 to 32x32 and then by plane. */
export type ScalingLists = readonly (readonly ScalingList[])[];

const SIZES = [0, 1, 2, 3];
const PLANES = [0, 1, 2];
/** Three for intra blocks, and then three for inter blocks, which are read and dropped. */
const MATRICES = 6;

const FLAT: ScalingList = { factors: Array<number>(16).fill(16), dc: 16 };

/** Table 7-6. */
const SLOPED: ScalingList = {
  // prettier-ignore
  factors: [
    16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 16, 17, 16, 17, 18, 17, 18, 18, 17, 18, 21, 19, 20, 21, 20, 19, 21, 24, 22, 22, 24,
    24, 22, 22, 24, 25, 25, 27, 30, 27, 25, 25, 29, 31, 35, 35, 31, 29, 36, 41, 44, 41, 36, 47, 54, 54, 47, 65, 70, 65, 88, 88, 115,
  ],
  dc: 16,
};

export const DEFAULT_LISTS: ScalingLists = SIZES.map((size) =>
  PLANES.map(() => (size === 0 ? FLAT : SLOPED)),
);

function readList(bits: Rbsp, size: number, earlier: readonly ScalingList[]): ScalingList {
  if (!bits.flag()) {
    const back = bits.unsigned('scaling_list_pred_matrix_id_delta', earlier.length);
    return back === 0 ? DEFAULT_LISTS[size][0] : earlier[earlier.length - back];
  }
  const dc = size > 1 ? bits.signed('scaling_list_dc_coef_minus8', -7, 247) + 8 : undefined;
  let factor = dc ?? 8;
  const factors = Array.from(
    { length: size === 0 ? 16 : 64 },
    () => (factor = (factor + bits.signed('scaling_list_delta_coef', -128, 127)) & 255),
  );
  return { factors, dc: dc ?? factors[0] };
}

export function readScalingLists(bits: Rbsp): ScalingLists {
  const [smallest, small, large, largest] = SIZES.map((size) => {
    const lists: ScalingList[] = [];
    while (lists.length < (size === 3 ? 2 : MATRICES)) lists.push(readList(bits, size, lists));
    return lists.slice(0, PLANES.length);
  });
  // Chroma of 32x32, which only 4:4:4 has, takes the lists for 16x16.
  return [smallest, small, large, [largest[0], large[1], large[2]]];
}
