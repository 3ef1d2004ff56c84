import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { animationOf, DEFAULT_LIMITS, parseQuery, runTransform } from '../../dist/internals.js';
import { tiled } from '../fixtures.js';
import { gridOf, heicOf, psdOf, TILE_SIDE } from '../large-files.js';
import { table } from '../report.js';

const ONE_JOB = fileURLToPath(new URL('../one-job.js', import.meta.url));

/** The usual size and ten times it. Both sides grow, so that memory that follows the width shows. */
const SIZES = [
  [4000, 3000],
  [12_000, 10_000],
];
const FRAME_COUNTS = [100, 1000];
const FRAME_SIDE = 160;

/** Writing the largest GIF takes more memory than a job may have by default. */
const ROOMY = { ...DEFAULT_LIMITS, maxJobMemory: 2 ** 31 };

const byUs = async (input, query, host) =>
  (await runTransform({ recipe: parseQuery(query).recipe, input }, host)).body;
const converted = (query) => async (image) => byUs([await image.jpeg().toBuffer()], query, { limits: ROOMY });

/** Each gives the bytes of a file from a sharp pipeline. */
const STILLS = {
  JPEG: (image) => image.jpeg().toBuffer(),
  'Progressive JPEG': (image) => image.jpeg({ progressive: true }).toBuffer(),
  PNG: (image) => image.png({ compressionLevel: 1 }).toBuffer(),
  'Interlaced PNG': (image) => image.png({ compressionLevel: 1, progressive: true }).toBuffer(),
  TIFF: (image) => image.tiff({ compression: 'packbits' }).toBuffer(),
  GIF: converted('threshold&format=gif'),
  BMP: converted('format=bmp'),
  PPM: converted('format=ppm'),
  PSD: psdOf,
  'Lossy WebP': converted('format=webp&effort=0'),
  'Lossless WebP': converted('format=webp&lossless=true&effort=0'),
};

const avifOf = (image) => image.avif({ effort: 0, chromaSubsampling: '4:2:0' }).toBuffer();

/** A grid, as phones write, is decoded a row of tiles at a time. Each gives the file of one tile. */
const GRIDS = { 'HEIC grid': heicOf, 'AVIF grid': avifOf };

/** These get a tenth of the pixels: a library holds a whole JPEG XL or SVG, and the others are slow to write so large. */
const SMALLER_SIZES = [
  [1265, 949],
  [4000, 3000],
];

const SMALLER_STILLS = { AVIF: avifOf, 'JPEG XL': converted('format=jxl'), HEIC: heicOf };

const drawing = (width, height) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"><ellipse cx="50%" cy="50%" rx="50%" ry="50%" fill="teal"/></svg>`;

const ANIMATIONS = { 'Animated GIF': 'gif', APNG: 'png', 'Animated WebP': 'webp' };

/** Two pictures in turn, so that every frame differs from the last. */
async function animation(format, count) {
  const picture = await (await tiled(FRAME_SIDE, FRAME_SIDE)).png().toBuffer();
  const pictures = [picture, await (await tiled(FRAME_SIDE, FRAME_SIDE)).negate().png().toBuffer()];
  const names = Array.from({ length: count }, (_, index) => String(index % 2));
  return byUs(animationOf(names, {}), `format=${format}`, { openInput: (name) => [pictures[name]] });
}

export async function growth(images, { only }) {
  const row = table(
    'One job in a fresh process, at the usual size and at ten times it: 12 and 120 MP, 1.2 and 12 MP from AVIF to SVG, or 100 and 1,000 frames. Less is better.',
    'Input',
    'CPU ns a pixel',
    'Planned MiB',
    'Rise in MiB',
  );
  const folder = mkdtempSync(join(tmpdir(), 'scanline-growth-'));
  async function measure(name, query, inputs) {
    if (!only.test(name)) return;
    const results = [];
    for (const [pixels, make] of inputs) {
      await writeFile(join(folder, 'input'), await make());
      const cost = JSON.parse(execFileSync(process.execPath, [ONE_JOB, join(folder, 'input'), query]));
      results.push([
        ((1000 * cost.microseconds) / pixels).toFixed(1),
        cost.planned.toFixed(0),
        cost.rise.toFixed(0),
      ]);
    }
    row(name, ...results[0].map((usual, column) => `${usual} / ${results[1][column]}`));
  }
  const measureStill = (name, sizes, make) =>
    measure(
      name,
      'scale=0.1&format=jpeg',
      sizes.map(([width, height]) => [width * height, () => make(width, height)]),
    );
  try {
    for (const [name, encode] of Object.entries(STILLS))
      await measureStill(name, SIZES, async (width, height) =>
        encode(await tiled(width, height), width, height),
      );
    for (const [name, encode] of Object.entries(GRIDS))
      await measureStill(name, SIZES, async (width, height) =>
        gridOf(await encode(await tiled(TILE_SIDE, TILE_SIDE)), width, height),
      );
    for (const [name, encode] of Object.entries(SMALLER_STILLS))
      await measureStill(name, SMALLER_SIZES, async (width, height) => encode(await tiled(width, height)));
    await measure(
      'SVG',
      'format=jpeg',
      SMALLER_SIZES.map(([width, height]) => [width * height, () => drawing(width, height)]),
    );
    for (const [name, format] of Object.entries(ANIMATIONS)) {
      await measure(
        name,
        'scale=0.5',
        FRAME_COUNTS.map((count) => [count * FRAME_SIDE ** 2, () => animation(format, count)]),
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
