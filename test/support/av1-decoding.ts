// Drives the AV1 decoder through its contract, and gets dav1d's planes for the same stream.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { av1Codec } from '../../src/formats/avif/read/av1/index.js';
import { ByteReader } from '../../src/image/byte-reader.js';
import { HEAD_BYTES } from '../../src/isobmff/planes/codec.js';
import { Workspace } from '../../src/workspace/workspace.js';

const IVF_HEAD_BYTES = 32;
const IVF_FRAME_HEAD_BYTES = 12;
const TEMPORAL_DELIMITER = Buffer.of(0x12, 0);

export function samplesOfIvf(file) {
  const samples = [];
  for (let at = IVF_HEAD_BYTES; at < file.length; at += samples.at(-1).length) {
    const length = file.readUInt32LE(at);
    at += IVF_FRAME_HEAD_BYTES;
    samples.push(file.subarray(at, at + length));
  }
  return samples;
}

export function ivfOf(samples) {
  const head = Buffer.alloc(IVF_HEAD_BYTES);
  head.write('DKIF\0\0\x20\0AV01\0\0\0\0\x01\0\0\0\x01\0\0\0', 'latin1');
  head.writeUInt32LE(samples.length, 24);
  const frames = samples.flatMap((sample, index) => {
    const frameHead = Buffer.alloc(IVF_FRAME_HEAD_BYTES);
    frameHead.writeUInt32LE(TEMPORAL_DELIMITER.length + sample.length);
    frameHead.writeUInt32LE(index, 4);
    return [frameHead, TEMPORAL_DELIMITER, sample];
  });
  return Buffer.concat([head, ...frames]);
}

/** The planes of all frames that dav1d shows, one after another. Grey has only its luma. */
export function dav1dPlanes(samples, options = []) {
  const fixed = '-q --threads 1 --demuxer ivf --muxer yuv --filmgrain 1 --alllayers 0 -o -'.split(' ');
  return withFile(ivfOf(samples), (path) =>
    execFileSync('dav1d', [...fixed, ...options, '-i', path], { maxBuffer: 2 ** 31 }),
  );
}

/** The same from libaom. dav1d 1.0 differs from it and from the specification in a few samples of super-resolution. */
export const aomPlanes = (samples) =>
  withFile(ivfOf(samples), (path) =>
    execFileSync('aomdec', ['--rawvideo', '-o', '-', path], { maxBuffer: 2 ** 31 }),
  );

export function requestFor(samples, options = {}) {
  return {
    config: new Uint8Array(4),
    length: samples[0].length,
    head: samples[0].subarray(0, HEAD_BYTES),
    kind: samples.length > 1 ? 'frames' : 'still',
    longest: Math.max(...samples.map(({ length }) => length)),
    reduction: 1,
    ...options,
  };
}

async function planesOf({ width, bands }, { bitDepth, chroma }, { bytes }) {
  const planes = [[], [], []];
  for await (const band of bands) {
    for (const [index, { address, stride, rows }] of band.entries()) {
      const length = Math.ceil(width / (index ? chroma.x : 1)) * (bitDepth > 8 ? 2 : 1);
      for (let at = address; at < address + rows * stride; at += stride)
        planes[index].push(bytes.slice(at, at + length));
    }
  }
  return Buffer.concat(planes.flat());
}

/**
 * Gives `pictures` with their size and planes, the memory that was `planned`, `reserved` later and `allocated`, and the
 * number of `pauses`. `cut` makes a sample's chunks, and `start` stands in for the plan's own.
 */
export async function decodeAv1(samples, { cut = (sample) => [sample], start, ...options } = {}) {
  const request = requestFor(samples, options);
  const facts = av1Codec.factsOf(request);
  const plan = av1Codec.plan(request);
  const workspace = Workspace.acquire(plan.memory);
  const result = { facts, pictures: [], planned: plan.memory, reserved: 0, allocated: 0, pauses: 0 };
  const job = {
    pause: () => void result.pauses++,
    reserve: async (bytes) => void (result.reserved += bytes),
  };
  try {
    const decode = start ? start(workspace, job, request) : plan.start(workspace, job);
    for (const sample of samples) {
      const picture = await decode({
        config: request.config,
        length: sample.length,
        data: new ByteReader(cut(sample)),
      });
      result.pictures.push({
        width: picture.width,
        height: picture.height,
        planes: await planesOf(picture, facts, workspace),
      });
    }
    result.allocated = workspace.allocatedBytes;
    return result;
  } finally {
    workspace.release();
  }
}

export const allPlanes = ({ pictures }) => Buffer.concat(pictures.map(({ planes }) => planes));

/** Calls `use` with the path of a temporary file that has these bytes. */
export function withFile(bytes, use) {
  const folder = mkdtempSync(join(tmpdir(), 'scanline-av1-'));
  try {
    writeFileSync(join(folder, 'input'), bytes);
    return use(join(folder, 'input'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** An open bitstream unit, in a spatial layer if one is given. */
export function unitOf(type, body, spatialId) {
  const head = spatialId === undefined ? [(type << 3) | 2] : [(type << 3) | 6, spatialId << 3];
  let rest = body.length;
  for (; rest >= 128; rest >>= 7) head.push(128 | (rest & 127));
  return Buffer.concat([Buffer.of(...head, rest), body]);
}
