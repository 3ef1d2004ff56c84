import type { Colour, WorkingSpace } from '../../image/picture.js';
import { applyMatrix, inTurn, invertMatrix, scaling, type Matrix, type Triple } from './matrix.js';

/** A straight line up to `knee`, and outer(inner(v) ^ exponent) above it. */
export interface Transfer {
  readonly knee: number;
  readonly line: Line;
  readonly inner: Line;
  readonly exponent: number;
  readonly outer: Line;
}

type Line = readonly [slope: number, intercept: number];

/** Every conversion between colour spaces is a list of these. */
export type Move = Matrix | Transfer;

export const isTransfer = (move: Move): move is Transfer => 'knee' in move;

const along = ([slope, intercept]: Line, value: number): number => slope * value + intercept;
const invertLine = ([slope, intercept]: Line): Line => [1 / slope, -intercept / slope];

function invertTransfer({ knee, line, inner, exponent, outer }: Transfer): Transfer {
  return {
    knee: along(line, knee),
    line: invertLine(line),
    inner: invertLine(outer),
    exponent: 1 / exponent,
    outer: invertLine(inner),
  };
}

export const SRGB_TO_LINEAR: Transfer = {
  knee: 0.04045,
  line: [1 / 12.92, 0],
  inner: [1 / 1.055, 0.055 / 1.055],
  exponent: 2.4,
  outer: [1, 0],
};

export const LINEAR_TO_SRGB = invertTransfer(SRGB_TO_LINEAR);

/** CIE's cube root, for Lab. */
const LIGHTNESS: Transfer = {
  knee: 216 / 24389,
  line: [841 / 108, 4 / 29],
  inner: [1, 0],
  exponent: 1 / 3,
  outer: [1, 0],
};

const LINEAR_TO_XYZ: Matrix = [
  [0.4124564, 0.3575761, 0.1804375, 0],
  [0.2126729, 0.7151522, 0.072175, 0],
  [0.0193339, 0.119192, 0.9503041, 0],
];

const WHITES: Record<WorkingSpace['illuminant'], Triple> = {
  d65: applyMatrix(LINEAR_TO_XYZ, [1, 1, 1]),
  d50: [0.96422, 1, 0.82521],
};

const XYZ_TO_BRADFORD_CONES: Matrix = [
  [0.8951, 0.2664, -0.1614, 0],
  [-0.7502, 1.7135, 0.0367, 0],
  [0.0389, -0.0685, 1.0296, 0],
];

const CUBE_ROOTS_TO_LAB: Matrix = [
  [0, 116, 0, -16],
  [500, -500, 0, 0],
  [0, 200, -200, 0],
];

const [U_MAX, V_MAX] = [0.436, 0.615];

/** Analogue BT.601: luma, and the scaled differences of blue and of red from it. */
const RGB_TO_YUV: Matrix = [
  [0.299, 0.587, 0.114, 0],
  [-0.299, -0.587, 0.886, 0].map((weight) => (weight * U_MAX) / 0.886),
  [0.701, -0.587, -0.114, 0].map((weight) => (weight * V_MAX) / 0.701),
];

const NORMALIZE_YUV = scaling([1, 0.5 / U_MAX, 0.5 / V_MAX], [0, 0.5, 0.5]);
const NORMALIZE_LAB = scaling([1 / 100, 1 / 255, 1 / 255], [0, 0.5, 0.5]);

/** Bradford's adaptation of XYZ from one white to another. */
export function adaptation(from: Triple, to: Triple): Matrix {
  const cones = (white: Triple): Matrix => scaling(applyMatrix(XYZ_TO_BRADFORD_CONES, white));
  return inTurn(
    XYZ_TO_BRADFORD_CONES,
    invertMatrix(cones(from)),
    cones(to),
    invertMatrix(XYZ_TO_BRADFORD_CONES),
  );
}

export function movesFromSrgb({ name, illuminant, normalized }: WorkingSpace): Move[] {
  const scaled = (matrix: Matrix, normalize: Matrix): Matrix =>
    normalized ? inTurn(matrix, normalize) : matrix;
  if (name === 'yuv') return [scaled(RGB_TO_YUV, NORMALIZE_YUV)];
  const white = WHITES[illuminant];
  const [toXyz, byWhite] = [
    inTurn(LINEAR_TO_XYZ, adaptation(WHITES.d65, white)),
    invertMatrix(scaling(white)),
  ];
  if (name === 'xyz') return [SRGB_TO_LINEAR, scaled(toXyz, byWhite)];
  return [SRGB_TO_LINEAR, inTurn(toXyz, byWhite), LIGHTNESS, scaled(CUBE_ROOTS_TO_LAB, NORMALIZE_LAB)];
}

export function movesToSrgb(space: WorkingSpace): Move[] {
  return movesFromSrgb(space)
    .map((move) => (isTransfer(move) ? invertTransfer(move) : invertMatrix(move)))
    .reverse();
}

export function transferValue({ knee, line, inner, exponent, outer }: Transfer, value: number): number {
  return value > knee ? along(outer, along(inner, value) ** exponent) : along(line, value);
}

function applyMove(channels: Triple, move: Move): Triple {
  if (!isTransfer(move)) return applyMatrix(move, channels);
  const [first, second, third] = channels.map((value) => transferValue(move, value));
  return [first, second, third];
}

/** The channels that an sRGB colour has in a working space. */
export function colourIn(space: WorkingSpace, [red, green, blue, alpha]: Colour): Colour {
  return [...movesFromSrgb(space).reduce(applyMove, [red, green, blue]), alpha];
}
