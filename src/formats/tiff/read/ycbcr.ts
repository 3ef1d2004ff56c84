import type { Job } from '../../../image/job.js';
import { unsupportedFeature } from './page.js';
import type { Rows, Unpacker } from './segment.js';
import type { Storage } from './storage.js';
import { Predictor, Tag } from '../tags.js';
import { unpackerFor } from './unpack.js';

const FACTORS = [1, 2, 4];
const BT_601 = [0.299, 0.587, 0.114];
const FULL_RANGE = [0, 255, 128, 255, 128, 255];

/** Gives RGB rows for YCbCr that is not in JPEG. It is stored in units: a block of luma, then its Cb and Cr. */
export async function ycbcrUnpacker(storage: Storage, job: Job): Promise<Unpacker> {
  const { directory, segment, bits, planes, samples, predictor } = storage;
  const [wide = 2, tall = 2] = await directory.numbers(Tag.YCbCrSubSampling, 2);
  if (bits !== 8 || planes > 1 || samples > 3 || !FACTORS.includes(wide) || !FACTORS.includes(tall))
    throw unsupportedFeature('YCbCr other than three interleaved 8-bit channels');
  const differenced = predictor !== Predictor.None;
  if (differenced && wide * tall > 1) throw unsupportedFeature('subsampled YCbCr with a predictor');
  const readOr = async (tag: number, fallback: number[]): Promise<number[]> => {
    const values = [...(await directory.numbers(tag, fallback.length))];
    return values.length === fallback.length && values.every(Number.isFinite) ? values : fallback;
  };
  const [ofRed, ofGreen, ofBlue] = await readOr(Tag.YCbCrCoefficients, BT_601);
  const [black, white, cbZero, cbFull, crZero, crFull] = await readOr(Tag.ReferenceBlackWhite, FULL_RANGE);
  const unitBytes = wide * tall + 2;
  const rowBytes = Math.ceil(segment.width / wide) * unitBytes;
  const stored = await unpackerFor({ ...storage, rowBytes }, job);

  function convert(units: Uint8Array, line: number, rgb: Uint8ClampedArray): void {
    for (let x = 0; x < segment.width; x++) {
      const unit = Math.floor(x / wide) * unitBytes;
      const luma = ((units[unit + line * wide + (x % wide)] - black) * 255) / (white - black);
      const blue =
        luma + ((units[unit + unitBytes - 2] - cbZero) * 127 * (2 - 2 * ofBlue)) / (cbFull - cbZero);
      const red = luma + ((units[unit + unitBytes - 1] - crZero) * 127 * (2 - 2 * ofRed)) / (crFull - crZero);
      rgb[x * 3] = red;
      rgb[x * 3 + 1] = (luma - ofBlue * blue - ofRed * red) / ofGreen;
      rgb[x * 3 + 2] = blue;
    }
  }

  async function* rgbRows(unitRows: Rows, rows: number): Rows {
    const rgb = new Uint8ClampedArray(segment.width * 3);
    let y = 0;
    for await (const row of unitRows) {
      const units = row.slice();
      if (differenced) for (let at = 3; at < units.length; at++) units[at] += units[at - 3];
      for (let line = 0; line < tall && y < rows; line++, y++) {
        convert(units, line, rgb);
        yield new Uint8Array(rgb.buffer);
      }
    }
  }

  return {
    memory: stored.memory + rowBytes + segment.width * 3,
    start(workspace) {
      const unpack = stored.start(workspace);
      return async (part) => rgbRows(await unpack({ ...part, rows: Math.ceil(part.rows / tall) }), part.rows);
    },
  };
}
