import { GAMUTS } from '../../colour/code-points.js';
import { toXyz } from '../../colour/icc/build.js';
import { inTurn, scaling, type Matrix } from '../../operations/colour/matrix.js';
import type { Signal } from './coded.js';

// From levels to red, green and blue, by the matrix coefficients of ITU-T H.273.

export const IDENTITY = 0;
const YCGCO = 8;
const FROM_PRIMARIES = 12;

/** JPEG's matrix. Every reader takes it for one that is not specified. */
export const BT_601 = [2, 5, 6];

/** The shares of red and of blue in luma. */
const LUMA_SHARES = new Map<number, readonly [red: number, blue: number]>([
  ...BT_601.map((code) => [code, [0.299, 0.114]] as const),
  [1, [0.2126, 0.0722]],
  [4, [0.3, 0.11]],
  [7, [0.212, 0.087]],
  [9, [0.2627, 0.0593]],
]);

// prettier-ignore
const FIXED_MATRICES = new Map<number, Matrix>([
  [IDENTITY, [[0, 0, 1, 0], [1, 0, 0, 0], [0, 1, 0, 0]]],
  [YCGCO, [[1, -1, 1, 0], [1, 1, 0, 0], [1, -1, -1, 0]]],
]);

/** What brings a level of luma to 0..1, or one of chroma to -0.5..0.5. */
export function levelRange(
  kind: 'luma' | 'chroma',
  bitDepth: number,
  fullRange: boolean,
): { scale: number; offset: number } {
  const unit = 2 ** (bitDepth - 8);
  const span = fullRange ? 2 ** bitDepth - 1 : (kind === 'luma' ? 219 : 224) * unit;
  const zero = (kind === 'chroma' ? 128 : fullRange ? 0 : 16) * unit;
  return { scale: 1 / span, offset: -zero / span };
}

function unscaledMatrix({ matrix, primaries }: Signal): Matrix | undefined {
  const gamut = matrix === FROM_PRIMARIES ? GAMUTS.get(primaries) : undefined;
  const luminance = gamut && toXyz(gamut)[1];
  const shares = luminance ? [luminance[0], luminance[2]] : LUMA_SHARES.get(matrix);
  if (!shares) return FIXED_MATRICES.get(matrix);
  const [red, blue] = shares;
  const [byCr, byCb, green] = [2 * (1 - red), 2 * (1 - blue), 1 - red - blue];
  return [
    [1, 0, byCr, 0],
    [1, (-byCb * blue) / green, (-byCr * red) / green, 0],
    [1, byCb, 0, 0],
  ];
}

/** Undefined for the codings that are no matrix, such as those of constant luminance. */
export function levelsToRgb(signal: Signal, bitDepth: number): Matrix | undefined {
  const luma = levelRange('luma', bitDepth, signal.fullRange);
  const chroma = signal.matrix === IDENTITY ? luma : levelRange('chroma', bitDepth, signal.fullRange);
  const ranges = scaling(
    [luma.scale, chroma.scale, chroma.scale],
    [luma.offset, chroma.offset, chroma.offset],
  );
  const unscaled = unscaledMatrix(signal);
  return unscaled && inTurn(ranges, unscaled);
}
