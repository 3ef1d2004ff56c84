import { adaptation, SRGB_TO_LINEAR } from '../../operations/colour/conversions.js';
import {
  applyMatrix,
  inTurn,
  invertMatrix,
  scaling,
  type Matrix,
  type Triple,
} from '../../operations/colour/matrix.js';
import { FIXED_ONE, HEADER_BYTES, TAG_ENTRY_BYTES } from './profile.js';

type Chromaticity = readonly [x: number, y: number];

interface Primaries {
  readonly name: string;
  readonly colours: readonly Chromaticity[];
}

const D65: Triple = [0.3127 / 0.329, 1, 0.3583 / 0.329];
/** The white of the profile connection space. */
const D50: Triple = [0.9642, 1, 0.8249];

// prettier-ignore
const SRGB: Primaries = { name: 'sRGB', colours: [[0.64, 0.33], [0.3, 0.6], [0.15, 0.06]] };

/** Wide gamuts by their code in ITU-T H.273. */
// prettier-ignore
const WIDE_GAMUTS = new Map<number, Primaries>([
  [9, { name: 'BT.2020 primaries', colours: [[0.708, 0.292], [0.17, 0.797], [0.131, 0.046]] }],
  [12, { name: 'Display P3', colours: [[0.68, 0.32], [0.265, 0.69], [0.15, 0.06]] }],
]);

function toConnectionSpace({ colours }: Primaries): Matrix {
  const columns = colours.map(([x, y]) => [x, y, 1 - x - y]);
  const unscaled = [0, 1, 2].map((row) => [...columns.map((column) => column[row]), 0]);
  return inTurn(scaling(applyMatrix(invertMatrix(unscaled), D65)), unscaled, adaptation(D65, D50));
}

/** From a profile's XYZ to linear sRGB. */
export const XYZ_TO_LINEAR_SRGB = invertMatrix(toConnectionSpace(SRGB));

function words(values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeInt32BE(value, 4 * index));
  return bytes;
}

const fixed = (values: readonly number[]): Buffer =>
  words(values.map((value) => Math.round(value * FIXED_ONE)));
const element = (type: string, ...parts: Buffer[]): Buffer =>
  Buffer.concat([Buffer.from(`${type}\0\0\0\0`), ...parts]);

/** One English record, which begins 28 bytes in. */
function text(value: string): Buffer {
  const characters = Buffer.from(value, 'utf16le').swap16();
  return element(
    'mluc',
    words([1, 12]),
    Buffer.from('enUS'),
    words([characters.length, 28]),
    characters,
    Buffer.alloc(characters.length % 4),
  );
}

function tagsFor(primaries: Primaries): Record<string, Buffer> {
  const toXyz = toConnectionSpace(primaries);
  const colorant = (column: number): Buffer => element('XYZ ', fixed(toXyz.map((row) => row[column])));
  const { exponent, inner, line, knee } = SRGB_TO_LINEAR;
  const curve = element('para', words([3 << 16]), fixed([exponent, ...inner, line[0], knee]));
  return {
    desc: text(primaries.name),
    cprt: text('No copyright'),
    wtpt: element('XYZ ', fixed(D50)),
    chad: element('sf32', fixed(adaptation(D65, D50).flatMap((row) => row.slice(0, 3)))),
    rXYZ: colorant(0),
    gXYZ: colorant(1),
    bXYZ: colorant(2),
    rTRC: curve,
    gTRC: curve,
    bTRC: curve,
  };
}

/** A version 4 profile with the sRGB curve, for files that name a wide gamut by number. Undefined for any other code. */
export function profileForPrimaries(cicpPrimaries: number): Uint8Array | undefined {
  const primaries = WIDE_GAMUTS.get(cicpPrimaries);
  if (!primaries) return undefined;
  const tags = Object.entries(tagsFor(primaries));
  let offset = HEADER_BYTES + 4 + tags.length * TAG_ENTRY_BYTES;
  const table = tags.flatMap(([name, data]) => [
    Buffer.from(name),
    words([(offset += data.length) - data.length, data.length]),
  ]);
  const header = Buffer.alloc(HEADER_BYTES);
  header.set(words([offset, 0, 0x04_30_00_00]));
  header.write('mntrRGB XYZ ', 12);
  // A fixed date, 2026-01-01, so that the same input gives the same bytes.
  header.set(words([(2026 << 16) | 1, 1 << 16]), 24);
  header.write('acsp', 36);
  header.set(fixed(D50), 68);
  return Uint8Array.from(
    Buffer.concat([header, words([tags.length]), ...table, ...tags.map(([, data]) => data)]),
  );
}
