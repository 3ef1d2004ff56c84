// HEVC pictures in and out of HEIF files.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { boxesIn, field } from '../../../src/isobmff/boxes.js';
import { heifFile, parseMeta, piecesOf } from '../../../src/isobmff/items.js';
import { readConfig, unitsIn } from '../../../src/formats/heic/read/hevc/units.js';
import { paint, pixelAt, pixelsOf } from '../images.js';
import { stored } from './decoding.js';

/** Every HEVC item of a HEIF file, as it is stored and as its NAL units. */
export function hevcItemsOf(file) {
  const { items } = parseMeta(boxesIn(file).find(({ type }) => type === 'meta').body);
  return [...items.values()]
    .filter(({ type }) => type === 'hvc1')
    .map((item) => {
      const config = item.properties.find(({ type }) => type === 'hvcC').body;
      const data = Buffer.concat(piecesOf(item, file));
      const units = [];
      const lengthBytes = readConfig(config, (unit) => units.push(unit));
      return { config, data, units: [...units, ...unitsIn(data, lengthBytes)] };
    });
}

/** The planes that heif-convert gives for a picture of 8 bits in 4:2:0 or grey. */
export async function planesByLibheif(units, { width, height, chroma = 1 }) {
  const { config, data } = stored(units);
  const properties = [
    { type: 'hvcC', body: config, essential: true },
    { type: 'ispe', body: Buffer.concat([0, width, height].map((value) => field(4, value))) },
    // Full range and the identity matrix, so that the planes come out unchanged as green, blue and red.
    { type: 'colr', body: Buffer.concat([Buffer.from('nclx'), Buffer.of(0, 1, 0, 13, 0, 0, 0x80)]) },
  ];
  const item = { id: 1, type: 'hvc1', labels: Buffer.of(0), properties, references: [], data };
  const folder = mkdtempSync(join(tmpdir(), 'hevc-'));
  try {
    writeFileSync(join(folder, 'in.heic'), heifFile(['heic', 'mif1'], [item]));
    execFileSync('heif-convert', ['in.heic', 'out.png'], { cwd: folder });
    const pixels = await pixelsOf(readFileSync(join(folder, 'out.png')));
    const planeOf = (channel, step) =>
      paint(width / step, height / step, 1, (x, y) => [pixelAt(pixels, step * x, step * y)[channel]]).data;
    return Buffer.concat([planeOf(1, 1), ...(chroma ? [planeOf(2, 2), planeOf(0, 2)] : [])]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
