import { adaptation, type Transfer } from '../../operations/colour/conversions.js';
import {
  applyMatrix,
  inTurn,
  invertMatrix,
  scaling,
  type Matrix,
  type Triple,
} from '../../operations/colour/matrix.js';
import { SRGB_GAMUT, type Gamut } from '../code-points.js';
import { FIXED_ONE, HEADER_BYTES, TAG_ENTRY_BYTES } from './profile.js';

/** The white of the profile connection space. */
const D50: Triple = [0.9642, 1, 0.8249];

/** Far beyond any real gamut's numbers, and well within what a profile's can hold. */
const MAX_NUMBER = 1000;

const whiteOf = ({ white: [x, y] }: Gamut): Triple => [x / y, 1, (1 - x - y) / y];

/** From linear light in a gamut to XYZ under its own white. */
export function toXyz(gamut: Gamut): Matrix {
  const columns = [gamut.red, gamut.green, gamut.blue].map(([x, y]) => [x, y, 1 - x - y]);
  const unscaled = [0, 1, 2].map((row) => [...columns.map((column) => column[row]), 0]);
  return inTurn(scaling(applyMatrix(invertMatrix(unscaled), whiteOf(gamut))), unscaled);
}

export const toConnectionSpace = (gamut: Gamut): Matrix =>
  inTurn(toXyz(gamut), adaptation(whiteOf(gamut), D50));

/** From a profile's XYZ to linear sRGB. */
export const XYZ_TO_LINEAR_SRGB = invertMatrix(toConnectionSpace(SRGB_GAMUT));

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

function curveTag({ exponent, inner, line, knee }: Transfer): Buffer {
  const parameters = [exponent, ...inner, line[0], knee];
  // Type 4 adds an offset to each part, and is less widely read.
  return line[1] === 0
    ? element('para', words([3 << 16]), fixed(parameters))
    : element('para', words([4 << 16]), fixed([...parameters, 0, line[1]]));
}

function gamutTags(gamut: Gamut, curve: Buffer): Record<string, Buffer> | undefined {
  const colorants = toConnectionSpace(gamut);
  const adapted = adaptation(whiteOf(gamut), D50).flatMap((row) => row.slice(0, 3));
  if (![...colorants.flat(), ...adapted].every((value) => Math.abs(value) < MAX_NUMBER)) return undefined;
  const colorant = (column: number): Buffer => element('XYZ ', fixed(colorants.map((row) => row[column])));
  return {
    chad: element('sf32', fixed(adapted)),
    rXYZ: colorant(0),
    gXYZ: colorant(1),
    bXYZ: colorant(2),
    rTRC: curve,
    gTRC: curve,
    bTRC: curve,
  };
}

/** A version 4 profile, for grey if there is no gamut. Undefined if the gamut's corners make no triangle. */
export function buildProfile(curve: Transfer, gamut?: Gamut): Uint8Array | undefined {
  const own = gamut ? gamutTags(gamut, curveTag(curve)) : { kTRC: curveTag(curve) };
  if (!own) return undefined;
  const tags = Object.entries({
    desc: text("From the image's colour tags"),
    cprt: text('No copyright'),
    wtpt: element('XYZ ', fixed(D50)),
    ...own,
  });
  let offset = HEADER_BYTES + 4 + tags.length * TAG_ENTRY_BYTES;
  const table = tags.flatMap(([name, data]) => [
    Buffer.from(name),
    words([(offset += data.length) - data.length, data.length]),
  ]);
  const header = Buffer.alloc(HEADER_BYTES);
  header.set(words([offset, 0, 0x04_30_00_00]));
  header.write(gamut ? 'mntrRGB XYZ ' : 'mntrGRAYXYZ ', 12);
  // A fixed date, 2026-01-01, so that the same input gives the same bytes.
  header.set(words([(2026 << 16) | 1, 1 << 16]), 24);
  header.write('acsp', 36);
  header.set(fixed(D50), 68);
  return Uint8Array.from(
    Buffer.concat([header, words([tags.length]), ...table, ...tags.map(([, data]) => data)]),
  );
}
