// Files of the kinds that neither sharp nor we can write.
import { execFileSync } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { boxesIn, field, heifFile, parseMeta, piecesOf } from '../dist/internals.js';

export const TILE_SIDE = 512;

/** What a program writes as `out` from `in.jpg`. */
async function encodedBy(program, options, image) {
  const cwd = await mkdtemp(join(tmpdir(), 'encoded-'));
  try {
    await image.jpeg({ quality: 95 }).toFile(join(cwd, 'in.jpg'));
    execFileSync(program, [...options, 'in.jpg', '-o', 'out'], { cwd, stdio: 'ignore' });
    return await readFile(join(cwd, 'out'));
  } finally {
    await rm(cwd, { recursive: true });
  }
}

/** Debian's libheif-examples and libavif-bin have the encoders. */
export const heicOf = (image) => encodedBy('heif-enc', ['-p', 'preset=ultrafast'], image);
export const deepAvifOf = (image) => encodedBy('avifenc', ['--depth', '10', '--yuv', '420'], image);

/** A HEIC or AVIF that is a grid of copies of the picture in `file`. */
export function gridOf(file, width, height) {
  const { primary } = parseMeta(boxesIn(file).find(({ type }) => type === 'meta').body);
  const [columns, rows] = [width, height].map((side) => Math.ceil(side / TILE_SIDE));
  const data = Buffer.concat(piecesOf(primary, file));
  const tiles = Array.from({ length: columns * rows }, (_, index) => ({ ...primary, id: 2 + index, data }));
  const grid = {
    id: 1,
    type: 'grid',
    labels: Uint8Array.of(0),
    properties: [{ type: 'ispe', body: Buffer.concat([0, width, height].map((value) => field(4, value))) }],
    references: [{ type: 'dimg', to: tiles.map(({ id }) => id) }],
    data: Buffer.concat([Buffer.of(0, 0, rows - 1, columns - 1), field(2, width), field(2, height)]),
  };
  return heifFile([file.toString('latin1', 8, 12), 'mif1'], [grid, ...tiles]);
}

/** The pieces of an uncompressed RGB PSD. */
export async function psdOf(image, width, height) {
  const [version, channels, depth, rgbMode] = [1, 3, 8, 3].map((value) => field(2, value));
  const head = [
    Buffer.from('8BPS'),
    version,
    Buffer.alloc(6),
    channels,
    field(4, height),
    field(4, width),
    depth,
    rgbMode,
  ];
  // Three empty sections, and no compression.
  const pieces = [...head, Buffer.alloc(3 * 4 + 2)];
  for (const channel of [0, 1, 2]) pieces.push(await image.clone().extractChannel(channel).raw().toBuffer());
  return pieces;
}
