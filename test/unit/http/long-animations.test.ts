import { readdirSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { scratchFolder } from '../../support/command.js';
import { chunked, failure, run, transformed } from '../../support/engine.js';
import { fromPixels, scene } from '../../support/images.js';
import { animationOf, FRAME } from '../../support/long-animations.js';
import { folderWith, get, serviceWith, withEnvironment } from '../../support/origin.js';
import { PATIENCE } from '../../support/patience.js';
import { jsonOf } from '../../support/server.js';
import { bodyOf, openUpload } from '../../support/sockets.js';

const MIB = 2 ** 20;
const AREA = FRAME.width * FRAME.height;

/** The GIF is longer than what is kept in memory, and each result longer than what is sent whole. */
const COUNTS = { gif: 70, png: 12, webp: 12 };
const FILES = {};
for (const [format, count] of Object.entries(COUNTS)) FILES[format] = await animationOf(format, count);
const logo = await fromPixels(scene(8, 8)).png().toBuffer();

const limited = (limits) => ({ limits: { ...DEFAULT_LIMITS, ...limits } });

describe.each(Object.entries(COUNTS))('a %s of %i frames', (format, count) => {
  test.each([
    ['MAX_FRAMES', 'invert', { maxFrames: count - 1 }],
    ['MAX_PIXELS', 'invert', { maxPixels: count * AREA - 1 }],
    ['MAX_PIXELS', 'composite=files/logo', { maxPixels: count * AREA }],
    ['MAX_OUTPUT_PIXELS', 'invert', { maxOutputPixels: count * AREA - 1 }],
    ['MAX_OUTPUT_PIXELS', 'ops=trim(),resize(scale=2)', { maxOutputPixels: 4 * count * AREA - 1 }],
  ])('that passes %s at its end under %s gets a 413', async (setting, query, limits) => {
    const sources = { files: folderWith({ long: FILES[format], logo }).url };
    const server = await serviceWith({ ...limits, sources });
    for (const response of [
      await server.post(`/v1/transform?format=gif&${query}`, FILES[format]),
      await get(server, `/v1/image/files/long?format=gif&${query}`),
    ]) {
      expect(response.status).toBe(413);
      expect(jsonOf(response).detail).toContain(`(SCANLINE_${setting})`);
    }
  });

  test('passes limits that it meets exactly, and so does a range of it', async () => {
    const within = (decoded, written) =>
      limited({ maxFrames: decoded, maxPixels: decoded * AREA, maxOutputPixels: written * AREA });
    const framesIn = async (query, host) =>
      (await sharp(await transformed(FILES[format], `format=gif&${query}`, host)).metadata()).pages;
    expect(await framesIn('invert', within(count, count))).toBe(count);
    expect(await framesIn('frames=3-7', within(8, 5))).toBe(5);
  });
});

describe('a long GIF', () => {
  const { gif } = FILES;

  test('is refused while the rest of it is still to come', async () => {
    const { outgoing, response } = openUpload(await serviceWith({ maxFrames: 40 }), '/v1/transform?invert');
    outgoing.write(gif.subarray(0, 0.7 * gif.length));
    expect((await response).statusCode).toBe(413);
    outgoing.end();
    expect(String(await bodyOf(response))).toContain('SCANLINE_MAX_FRAMES');
  });

  test("is refused for its images' own areas before a frame is drawn", async () => {
    // The last image is 60,000 pixels square, and its corner is on the screen.
    const huge = Buffer.from('21f904000a0000002c0000000060ea60ea0002024401003b', 'hex');
    const server = await serviceWith();
    const response = await server.post('/v1/transform?invert', Buffer.concat([gif.subarray(0, -1), huge]));
    expect([response.status, jsonOf(response).detail]).toEqual([
      413,
      expect.stringContaining("GIF's images"),
    ]);
  });

  test('gives the same after its frames are counted as when it streams, however it is cut', async () => {
    const streamed = await transformed(gif, 'w=64', { duplex: true });
    for (const sizes of [[gif.length], [1, 70_001, 300_000]])
      expect((await transformed(chunked(gif, sizes), 'w=64')).equals(streamed)).toBe(true);
  });

  test('waits on disk beyond 4 MiB, in a file that is removed', async () => {
    const folder = scratchFolder();
    withEnvironment({ TMPDIR: folder });
    async function costOf(query) {
      const cost = { memory: 0, disk: 0, files: 0 };
      await run(gif, query, {
        admit: async (bytes) => void (cost.memory = bytes),
        admitDisk(bytes) {
          cost.disk += bytes;
          cost.files = readdirSync(folder).length;
        },
      });
      return cost;
    }
    const [short, whole] = [await costOf('w=64&frames=0-1'), await costOf('w=64')];
    expect([short.disk, whole.files]).toEqual([0, 1]);
    expect(whole.disk).toBeGreaterThan(gif.length - 5 * MIB);
    expect(whole.memory - short.memory).toBeLessThanOrEqual(5 * MIB);
    await expect.poll(() => readdirSync(folder), PATIENCE).toEqual([]);
  });

  test('that is kept to compare with its result is paid for while its frames are counted', async () => {
    let granted = 0;
    const host = {
      ...limited({ maxFrames: COUNTS.gif - 1 }),
      admit: async (bytes) => void (granted = bytes),
    };
    expect(await failure(chunked(gif, [65_536]), '', host)).toMatchObject({ code: 'too_large' });
    expect(granted).toBeGreaterThan(gif.length + 3 * MIB);
  });

  test('gets a typed error if the disk cannot be written', async () => {
    withEnvironment({ TMPDIR: 'no-such-folder' });
    expect(await failure(gif, 'w=64')).toMatchObject({ code: 'overloaded' });
  });

  test.each(['frame=0', 'format=jpeg'])('is not read on for %s', async (query) => {
    let taken = 0;
    function* counted() {
      for (const chunk of chunked(gif, [10_000])) {
        taken += chunk.length;
        yield chunk;
      }
    }
    await run(counted(), query);
    expect(taken).toBeLessThan((2 * gif.length) / COUNTS.gif);
  });

  test('that is cut short fails only if the lost frames are wanted, and then before any output', async () => {
    const cut = gif.subarray(0, 0.9 * gif.length);
    const server = await serviceWith();
    await server.post('/v1/transform?invert', cut).expect(422);
    await server.post('/v1/transform?w=64&frames=0-55', cut).expect(200);
    await server.post('/v1/transform?w=64&lenient', cut).expect(200).expect('scanline-warning', 'truncated');
  });
});

test('the default limits pass 30 seconds of 1280x720 at 10 frames a second', async () => {
  const dot = '21f904000a0000002c0000000001000100000202440100';
  const file = Buffer.from(`4749463839610005d002800000000000ffffff${dot.repeat(300)}3b`, 'hex');
  expect(await sharp(await transformed(file, 'format=gif&colors=2')).metadata()).toMatchObject({
    width: 1280,
    height: 720,
    pages: 300,
  });
});
