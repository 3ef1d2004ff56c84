// Drives the HEVC decoder through its contract with the container, and asks ffmpeg for the same planes.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { hevcCodec } from '../../../src/formats/heic/read/hevc/index.js';
import { ByteReader } from '../../../src/image/byte-reader.js';
import { field } from '../../../src/isobmff/boxes.js';
import { HEAD_BYTES } from '../../../src/isobmff/planes/codec.js';
import { Workspace } from '../../../src/workspace/workspace.js';

export const START_CODE = Buffer.of(0, 0, 1);

export const kernelSource = (file) =>
  readFileSync(new URL(`../../../src/kernels/hevc/${file}`, import.meta.url), 'utf8');

/** The coding tools that the kernels count, in their order. */
export const TOOLS = kernelSource('tools.ts')
  .match(/(?<=^ {2})\w+(?=,$)/gm)
  .slice(0, -1);

export const typeOf = (unit) => unit[0] >> 1;
export const isSlice = (unit) => typeOf(unit) < 32;

/** The NAL units of an Annex B stream. */
export function unitsOf(stream) {
  const units = [];
  for (let start = stream.indexOf(START_CODE); start >= 0;) {
    const next = stream.indexOf(START_CODE, start + 3);
    const unit = stream.subarray(start + 3, next < 0 ? undefined : next);
    units.push(unit.subarray(0, unit.findLastIndex(Boolean) + 1));
    start = next;
  }
  return units;
}

export const annexB = (units) => Buffer.concat(units.flatMap((unit) => [START_CODE, unit]));

/** A picture as HEIF stores it. The parameter sets go in its record, unless they are `inBand`. */
export function stored(units, { inBand = false, lengthBytes = 4 } = {}) {
  const sets = inBand ? [] : units.filter((unit) => typeOf(unit) >= 32 && typeOf(unit) <= 34);
  const arrays = sets.flatMap((unit) => [field(1, typeOf(unit)), field(2, 1), field(2, unit.length), unit]);
  const rest = units.filter((unit) => !sets.includes(unit));
  return {
    config: Buffer.concat([Buffer.alloc(21), Buffer.of(lengthBytes - 1, sets.length), ...arrays]),
    data: Buffer.concat(rest.flatMap((unit) => [field(lengthBytes, unit.length), unit])),
  };
}

export const startOf = ({ config, data, length = data.length }) => ({
  config,
  length,
  head: data.subarray(0, HEAD_BYTES),
});

async function gather(workspace, { bitDepth, chroma }, { width, height, bands }) {
  const planes = chroma ? [[], [], []] : [[]];
  const bandRows = [];
  for await (const band of bands) {
    bandRows.push(band[0].rows);
    for (const [index, { address, stride, rows }] of band.entries()) {
      const bytes = (width / (index > 0 ? chroma.x : 1)) * (bitDepth > 8 ? 2 : 1);
      for (let at = address; at < address + rows * stride; at += stride)
        planes[index].push(workspace.bytes.slice(at, at + bytes));
    }
  }
  return { width, height, bandRows, planes: planes.map((rows) => Buffer.concat(rows)) };
}

/** Decodes stored pictures with one decoder. `cut` makes the chunks that a picture's data arrives in. */
export async function decodeAll(
  pictures,
  { cut = (data) => [data], reduction = 1, pause = () => undefined } = {},
) {
  const start = startOf(pictures[0]);
  const facts = hevcCodec.factsOf(start);
  const longest = Math.max(...pictures.map((picture) => startOf(picture).length));
  const plan = hevcCodec.plan({
    ...start,
    kind: pictures.length > 1 ? 'tiles' : 'still',
    longest,
    reduction,
  });
  const workspace = Workspace.acquire(plan.memory);
  let reserved = 0;
  try {
    const decode = plan.start(workspace, { pause, reserve: async (bytes) => void (reserved += bytes) });
    const decoded = [];
    for (const { config, data, length = data.length } of pictures)
      decoded.push(
        await gather(workspace, facts, await decode({ config, length, data: new ByteReader(cut(data)) })),
      );
    const tools = TOOLS.filter((_, tool) => workspace.kernels.hevcToolCount(tool) > 0);
    return { facts, decoded, tools, planned: plan.memory, reserved, allocated: workspace.allocatedBytes };
  } finally {
    workspace.release();
  }
}

export async function decode(picture, options) {
  const result = await decodeAll([picture], options);
  return { ...result, ...result.decoded[0] };
}

export const ffmpeg = (input, ...options) =>
  execFileSync('ffmpeg', ['-v', 'error', '-threads', '1', ...options], { input, maxBuffer: 2 ** 30 });

/** The planes of each picture, one after another. */
export const planesByFfmpeg = (units) =>
  ffmpeg(annexB(units), ...'-flags unaligned -f hevc -i - -vsync passthrough -f rawvideo -'.split(' '));

/** Where two runs of bytes first differ, or -1. */
export function firstDifference(a, b) {
  if (a.equals(b)) return -1;
  const at = a.findIndex((byte, index) => byte !== b[index]);
  return at < 0 ? a.length : at;
}
