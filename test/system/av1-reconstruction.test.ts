// With the filters off, a decoder must arrive at the very samples that the encoder predicted from.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameEncoder } from '../../src/formats/avif/write/av1/frame.js';
import { NO_FILTERS, settingsFor } from '../../src/formats/avif/write/av1/settings.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { CONTENTS } from '../support/av1.js';
import { execute, scratchFolder } from '../support/command.js';

const TEMPORAL_DELIMITER = Uint8Array.of(0x12, 0);
const DECODERS = {
  dav1d: (from, to) => ['--quiet', '--strict', '1', '--demuxer', 'section5', '-i', from, '-o', to],
  aomdec: (from, to) => ['--rawvideo', '-o', to, from],
};

/** Codes a picture's channels as planes, and gives the stream and the encoder's own reconstruction. */
async function encode({ content, seed, ...request }) {
  const { width, height } = request;
  const workspace = Workspace.acquire(0);
  const settings = settingsFor({ lossless: false, drawn: false, ...request }, workspace.kernels);
  const job = { pause: () => undefined, reserve: async () => undefined };
  const encoder = new FrameEncoder({ ...settings, filters: NO_FILTERS }, workspace, job);
  const { data, channels } = CONTENTS[content](width, height, encoder.planes.length, seed);
  const reconstruction = encoder.planes.map(() => []);
  for (let top = 0; top < height; top += 64) {
    const rows = encoder.planes.flatMap(({ address, stride, shift, width: length }, plane) =>
      Array.from({ length: Math.ceil(encoder.rowsWanted / 2 ** shift) }, (_, row) => {
        const samples = workspace.bytes.subarray(address + row * stride, address + row * stride + length);
        const first = (top + (row << shift)) * width;
        const across = length < width ? 2 : 1;
        for (let x = 0; x < length; x++) samples[x] = data[(first + x * across) * channels + plane];
        return { plane, samples };
      }),
    );
    await encoder.encodeRow();
    for (const { plane, samples } of rows) reconstruction[plane].push(samples.slice());
  }
  const stream = Buffer.concat([TEMPORAL_DELIMITER, ...encoder.finish()]);
  workspace.release();
  return { stream, planes: Buffer.concat(reconstruction.flat()) };
}

async function expectExact(wanted, folder) {
  // Chroma is never halved without loss.
  const picture = wanted.lossless && /^42/.test(wanted.kind) ? { ...wanted, kind: '444' } : wanted;
  const { stream, planes } = await encode(picture);
  const [from, to] = [join(folder, 'in.obu'), join(folder, 'out.yuv')];
  writeFileSync(from, stream);
  for (const [decoder, argumentsFor] of Object.entries(DECODERS)) {
    expect(await execute(decoder, argumentsFor(from, to))).toMatchObject({ code: 0, stderr: '' });
    const decoded = readFileSync(to);
    expect([decoder, planes.findIndex((sample, at) => sample !== decoded[at])]).toEqual([decoder, -1]);
  }
}

test('any size, quality, effort and content is reconstructed exactly', async () => {
  const folder = scratchFolder();
  const pictures = fc.record({
    kind: fc.constantFrom('420', '422', '444', 'grey', 'alpha'),
    width: fc.integer({ min: 1, max: 200 }),
    height: fc.integer({ min: 1, max: 200 }),
    quality: fc.integer({ min: 10, max: 1000 }).map((tenths) => tenths / 10),
    effort: fc.nat(10),
    lossless: fc.nat(4).map((number) => number === 2),
    drawn: fc.boolean(),
    content: fc.constantFrom(...Object.keys(CONTENTS)),
    seed: fc.nat(10_000),
  });
  const exact = fc.asyncProperty(pictures, (picture) => expectExact(picture, folder));
  await fc.assert(exact, { seed: 20_261_219, numRuns: 300, endOnFailure: true });
});

test.each([
  ['in several calls of the kernel', '444', 1100, 70, 'noise'],
  ['in columns of tiles', '420', 8203, 75, 'rings'],
  ['in columns of tiles, with palettes', 'alpha', 4100, 70, 'drawing'],
  ['in rows of tiles', 'grey', 4090, 2400, 'photo'],
])('so is a frame that is coded %s', async (_how, kind, width, height, content) => {
  await expectExact({ kind, width, height, content, quality: 60, effort: 0, seed: 4 }, scratchFolder());
});

test.each([
  ['444', 700, 300, 2, false],
  ['420', 520, 280, 8, false],
  ['422', 330, 260, 6, false],
  ['444', 400, 200, 2, true],
  ['grey', 4200, 700, 0, false],
])('so is text that is copied, in %s at %ix%i', async (kind, width, height, effort, lossless) => {
  const picture = {
    kind,
    width,
    height,
    effort,
    lossless,
    drawn: true,
    content: 'text',
    quality: 55,
    seed: 7,
  };
  await expectExact(picture, scratchFolder());
});
