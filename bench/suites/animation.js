import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { framesOf, pairsOf, psnrOver } from '../animations.js';
import { alternate, load, send, transformCall } from '../load.js';
import { ssimulacra2 } from '../looks.js';
import { ratio, table } from '../report.js';
import { withBoth } from '../servers.js';

const CASES = fileURLToPath(new URL('../../test/fixtures/bytes', import.meta.url));
const WARM_UP_SECONDS = 1;
const SHARE_OF_WIDTH = 5 / 6;
/** The metric is slow, so it sees only so many frames, evenly spread. */
const SCORED_FRAMES = 3;

const gifsIn = (folder) =>
  (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith('.gif'))
    .map((name) => join(folder, name));

const both = (figures) =>
  figures.map((figure) => (Number.isFinite(figure) ? figure.toFixed(1) : 'exact')).join(' / ');

function meanScore(original, result) {
  const pairs = pairsOf(original, result);
  const scoreAt = (_, index) =>
    ssimulacra2(...pairs[Math.floor(((index + 0.5) * pairs.length) / SCORED_FRAMES)]);
  return Array.from({ length: SCORED_FRAMES }, scoreAt).reduce((sum, score) => sum + score) / SCORED_FRAMES;
}

/** Both servers' results, and the cells for their bytes and rates. */
export async function compare(servers, query, file, options) {
  // The peer drops all frames but the first unless it is told.
  const targets = [query, `${query}&animated=1`].map((text, side) => ({
    port: servers[side].port,
    call: transformCall(text, file),
  }));
  const outputs = [];
  for (const { port, call } of targets) {
    outputs.push(await send(port, call));
    await load(port, call, 4, WARM_UP_SECONDS);
  }
  const rates = (await alternate(targets, 4, options)).map(({ rate }) => rate);
  return { outputs, cells: [ratio(rates, 1), ratio(outputs.map(({ length }) => length))] };
}

async function toWebp(servers, paths, options) {
  const row = table(
    'GIF to animated WebP. Each cell has our figure, then the peer’s.',
    ...['File', 'Its bytes', 'Requests/s, 4 at once', 'Bytes', 'PSNR dB', 'SSIMULACRA2'],
  );
  for (const path of paths) {
    const file = readFileSync(path);
    const { outputs, cells } = await compare(servers, 'format=webp', file, options);
    const [original, ...results] = await Promise.all([file, ...outputs].map((each) => framesOf(each)));
    const looks = [psnrOver, meanScore].map((judge) =>
      both(results.map((result) => judge(original, result))),
    );
    row(basename(path), file.length, ...cells, ...looks);
  }
}

async function resized(servers, paths, options) {
  const row = table(
    'GIF to a smaller GIF. Each side’s error is against its own resize, before any palette.',
    ...['File', 'Width', 'Requests/s, 4 at once', 'Bytes', 'PSNR dB', 'Bytes of gifsicle -O3'],
  );
  for (const path of paths) {
    const file = readFileSync(path);
    const width = Math.round((await sharp(file).metadata()).width * SHARE_OF_WIDTH);
    const { outputs, cells } = await compare(servers, `format=gif&w=${width}`, file, options);
    const exact = await send(servers[0].port, transformCall(`format=webp&lossless=true&w=${width}`, file));
    const errors = [
      psnrOver(await framesOf(exact), await framesOf(outputs[0])),
      psnrOver(await framesOf(file, width), await framesOf(outputs[1])),
    ];
    const gifsicle = execFileSync('gifsicle', ['-O3', '--resize-width', width, path], { stdio: 'pipe' });
    row(basename(path), width, ...cells, both(errors), gifsicle.length);
  }
}

/** It needs `gifsicle`. */
export async function animation(images, options) {
  const paths = [join(images.folder, 'gif/animated'), CASES].flatMap(gifsIn);
  const chosen = (kind) => paths.filter((path) => options.only.test(`${basename(path)} to ${kind}`));
  await withBoth({}, async (servers) => {
    await toWebp(servers, chosen('WebP'), options);
    await resized(servers, chosen('GIF'), options);
  });
}
