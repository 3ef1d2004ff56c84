import { colourChannels, hasAlpha, type Picture } from '../../image/picture.js';
import type { Kernels } from '../../workspace/workspace.js';
import { LINEAR_TO_SRGB, transferValue } from '../../operations/colour/conversions.js';
import type { Matrix } from '../../operations/colour/matrix.js';
import type { PixelStep, Step } from '../../operations/step.js';
import { applyTransfer, mixColours } from '../../operations/steps/mix.js';
import { rowStage } from '../../operations/steps/rows.js';
import { mapSamples } from '../../operations/steps/samples.js';
import type { Curve } from './profile.js';

// The layout of the tables is described in kernels/colour/profile.ts.
const LINEAR_ONE = 1 << 14;
const FIELD_BITS = 21n;

export type Conversion = (picture: Picture) => Step[];

export const encodeSrgb = (linear: number): number => transferValue(LINEAR_TO_SRGB, linear);

function byteStep(
  input: Picture,
  tables: readonly ArrayBufferView[],
  convert: (kernels: Kernels, from: number, to: number, tables: number[]) => void,
): PixelStep {
  const memory = tables.reduce((sum, table) => sum + table.byteLength, 0);
  return {
    kind: 'pixels',
    output: { ...input, channels: hasAlpha(input) ? 4 : 3, depth: 8, space: undefined },
    layouts: ['bytes'],
    build: (_, output) =>
      rowStage(
        output,
        (workspace) => {
          const addresses = tables.map((table) => workspace.store(table));
          return (from, to) => convert(workspace.kernels, from, to, addresses);
        },
        memory,
      ),
  };
}

/** For each channel and level, its share of linear red, green and blue, raised so that no sum is negative. */
function shaperTables(curves: readonly Curve[], toSrgb: Matrix): ArrayBufferView[] {
  const weights = toSrgb.flatMap((row) => row.slice(0, 3));
  const [floor, ceiling] = [
    Math.ceil(-Math.min(0, ...weights) * LINEAR_ONE),
    Math.ceil(Math.max(...weights) * LINEAR_ONE),
  ];
  const shares = BigUint64Array.from({ length: 3 * 256 }, (_, index) => {
    const channel = index >> 8;
    const light = curves[channel]((index & 255) / 255) * LINEAR_ONE;
    return toSrgb.reduceRight(
      (packed, row) => (packed << FIELD_BITS) | BigInt(Math.round(row[channel] * light) + floor),
      0n,
    );
  });
  const levels = new Uint8Array(3 * (floor + ceiling) + 1).fill(255, 3 * floor + LINEAR_ONE);
  for (let light = 0; light < LINEAR_ONE && 3 * floor + light < levels.length; light++) {
    levels[3 * floor + light] = Math.round(255 * encodeSrgb(light / LINEAR_ONE));
  }
  return [shares, levels];
}

/** Tone curves and a matrix to linear sRGB, whose weights must be small: see `MAX_WEIGHT`. */
export function shaperConversion(curves: readonly Curve[], toSrgb: Matrix): Conversion {
  const tables = shaperTables(curves, toSrgb);
  return (input) =>
    input.depth === 16
      ? [
          mapSamples(input, (value, channel) => curves[channel](value)),
          mixColours(input, toSrgb),
          applyTransfer(input, LINEAR_TO_SRGB),
        ]
      : [
          byteStep(input, tables, (kernels, from, to, [shares, levels]) =>
            kernels.applyShaper(from, input.width, input.channels, shares, levels, to),
          ),
        ];
}

/** Far beyond any real gamut, and small enough for three shares to fit in a field. */
export const MAX_WEIGHT = 8;

/** `map` goes from a stored grey to an sRGB one. */
export function greyConversion(map: Curve): Conversion {
  return (input) => (input.depth === 1 ? [] : [mapSamples(input, map)]);
}

/** Interpolates in the result of `sampleGrid`. */
export function gridConversion(grid: Uint8Array, spacing: number): Conversion {
  return (input) => [
    byteStep(input, [grid], (kernels, from, to, [nodes]) =>
      kernels.applyGrid(from, input.width, colourChannels(input), hasAlpha(input), nodes, spacing, to),
    ),
  ];
}

/** For CMYK with no profile: each ink simply takes away its share of the light, as browsers have it. */
export const plainInks: Conversion = (input) => [
  byteStep(input, [], (kernels, from, to) => kernels.applyPlainInks(from, input.width, to)),
];
