import { expect, test } from 'vitest';
import { BOMBS, OVERLONG_PNG } from '../../bench/bombs.js';
import { BUILT_IN } from '../../src/engine/catalog.js';
import { DEFAULT_LIMITS, settingName } from '../../src/image/limits.js';
import { drain } from '../../src/image/strip.js';
import { failure, run } from '../support/engine.js';
import { fromPixels, scene } from '../support/images.js';

/** Twice the limit on metadata, which a deflate bomb may fill before it is refused. */
const MODEST_BYTES = 32 * 2 ** 20;

/** A host that notes the most memory that the job was granted. */
function watchingHost() {
  const host = { granted: 0, admit: async (bytes) => void (host.granted = Math.max(host.granted, bytes)) };
  return host;
}

test.each(BOMBS)(
  '$name is refused by $setting, with little memory granted',
  async ({ body, query, setting }) => {
    const host = watchingHost();
    expect(await failure(body, query, host)).toMatchObject({
      code: 'too_large',
      message: expect.stringContaining(`(${setting})`),
    });
    // A GIF does not say how many frames it has. Counting them must take no more than drawing two would.
    const twoFrames = watchingHost();
    if (query.includes('format=gif')) await run(body, `${query}&frames=0-1`, twoFrames);
    expect(host.granted).toBeLessThanOrEqual(twoFrames.granted || MODEST_BYTES);
  },
);

test.each([
  [false, 0],
  [true, 1],
])('with duplex=%s, a GIF with too many frames is refused when %i are drawn', async (duplex, drawn) => {
  let encoded = 0;
  async function* encode(frames) {
    for await (const { strips } of frames) {
      await drain(strips);
      yield Uint8Array.of(++encoded);
    }
  }
  const encoder = { alpha: true, animation: true, plan: () => ({ layout: 'bytes', memory: 0, encode }) };
  const catalog = {
    ...BUILT_IN,
    formats: [{ name: 'counted', mime: 'image/x-counted', encoder }, ...BUILT_IN.formats],
  };
  const { body } = BOMBS.find(({ name }) => name === 'Query that enlarges 900 frames');
  expect(await failure(body, 'scale=700&format=counted', { catalog, duplex })).toMatchObject({
    code: 'too_large',
  });
  expect(encoded).toBe(drawn);
});

test('pixel data that goes on after the last row is granted no memory', async () => {
  const host = watchingHost();
  expect(await run(OVERLONG_PNG, '', host)).toMatchObject({ width: 1, height: 1 });
  expect(host.granted).toBeLessThanOrEqual(MODEST_BYTES / 4);
});

const still = await fromPixels(scene(20, 10)).png().toBuffer();

test.each([
  ['maxBytes', still.length, ''],
  ['maxPixels', 200, ''],
  ['maxPixels', 400, 'composite=logo'],
  ['maxOutputPixels', 800, 'ops=resize(scale=2),resize(5)'],
  ['maxOperations', 2, 'gray&invert'],
])('%s admits exactly %d for "%s", and its error gives its value', async (key, amount, query) => {
  const within = (limit) => ({ limits: { ...DEFAULT_LIMITS, [key]: limit }, inputs: { logo: still } });
  await run(still, query, within(amount));
  expect((await failure(still, query, within(amount - 1))).message).toContain(
    `the limit is ${amount - 1} (${settingName(key)})`,
  );
});
