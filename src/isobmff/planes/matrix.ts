import { GAMUTS, UNSPECIFIED } from '../../colour/code-points.js';
import { toXyz } from '../../colour/icc/build.js';
import { unsupported } from '../../image/errors.js';
import { inTurn, invertMatrix, scaling, type Matrix } from '../../operations/colour/matrix.js';
import type { PlaneFormat, Signal } from './codec.js';

// From levels to red, green and blue, by the matrix coefficients of ITU-T H.273.

export const IDENTITY = 0;
const YCGCO = 8;
const FROM_PRIMARIES = [12, 13];

/** JPEG's matrix. Every reader takes it for one that is not specified. */
export const BT_601 = [2, 5, 6];

/**
 * The shares of red and of blue in luma. The codes for constant luminance, 10 and 13, are read as the plain matrices
 * before them, as libheif and ffmpeg write and read them.
 */
const LUMA_SHARES = new Map<number, readonly [red: number, blue: number]>([
  ...BT_601.map((code) => [code, [0.299, 0.114]] as const),
  [1, [0.2126, 0.0722]],
  [4, [0.3, 0.11]],
  [7, [0.212, 0.087]],
  ...[9, 10].map((code) => [code, [0.2627, 0.0593]] as const),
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

function unscaledMatrix({ matrix, primaries }: Signal): Matrix {
  const fixed = FIXED_MATRICES.get(matrix);
  if (fixed) return fixed;
  const gamut = FROM_PRIMARIES.includes(matrix) ? GAMUTS.get(primaries) : undefined;
  const luminance = gamut && toXyz(gamut)[1];
  const shares = luminance ? [luminance[0], luminance[2]] : LUMA_SHARES.get(matrix);
  if (!shares)
    throw unsupported(
      `The image's colours are coded with matrix ${matrix} of H.273, which cannot be converted.`,
    );
  const [red, blue] = shares;
  const [byCr, byCb, green] = [2 * (1 - red), 2 * (1 - blue), 1 - red - blue];
  return [
    [1, 0, byCr, 0],
    [1, (-byCb * blue) / green, (-byCr * red) / green, 0],
    [1, byCb, 0, 0],
  ];
}

/** From levels to colours from 0 to 1. It throws for the codings that are no matrix, such as ICtCp. */
export function levelsToRgb(signal: Signal, { bitDepth, chroma }: PlaneFormat): Matrix {
  const luma = levelRange('luma', bitDepth, signal.fullRange);
  if (!chroma) return [0, 1, 2].map(() => [luma.scale, 0, 0, luma.offset]);
  const { scale, offset } =
    signal.matrix === IDENTITY ? luma : levelRange('chroma', bitDepth, signal.fullRange);
  return inTurn(scaling([luma.scale, scale, scale], [luma.offset, offset, offset]), unscaledMatrix(signal));
}

/** From red, green and blue to the levels of JPEG. */
export const RGB_TO_JFIF = invertMatrix(
  levelsToRgb(
    { primaries: UNSPECIFIED, transfer: UNSPECIFIED, matrix: BT_601[0], fullRange: true },
    { bitDepth: 8, chroma: { x: 1, y: 1 } },
  ),
);
