import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { BUILT_IN } from '../../../src/engine/catalog.js';
import { extendCatalog } from '../../../src/query/extend-catalog.js';
import { scratchFolder } from '../../support/command.js';
import { fromPixels, maxDifference, paint, pixelAt, pixelsOf, scene } from '../../support/images.js';
import { jsonOf, startServer } from '../../support/server.js';

const server = await startServer({ plugins: ['./examples/sepia.js', './examples/qoi.js'] });
afterAll(() => server.close());

const grey = await fromPixels(paint(4, 4, 1, () => [128]))
  .png()
  .toBuffer();

test("a plugin's operation runs, is validated and is documented", async () => {
  const [red, green, blue] = pixelAt(
    await pixelsOf((await server.post('/v1/transform?sepia', grey).expect(200)).body),
    0,
    0,
  );
  expect(red > green && green > blue).toBe(true);
  expect(jsonOf(await server.post('/v1/transform?sepia=7', grey).expect(400)).detail).toMatch(
    /^sepia: \w+="7" is not allowed/,
  );
  expect((await server.api.get('/openapi.yaml').responseType('blob')).body.toString()).toMatch(
    /name: sepia[^]*image\/qoi/,
  );
});

test('a plugin that changes its arguments does not change the next request', async () => {
  const plugin = join(scratchFolder(), 'halving.mjs');
  writeFileSync(
    plugin,
    `import { mapSamples, numberArgument } from '${new URL('../../../dist/index.js', import.meta.url)}';
    export const halving = {
      name: 'halving', summary: '', args: { level: numberArgument(0, 1) },
      plan: (input, args) => ((args.level /= 2), mapSamples(input, () => args.level)),
    };`,
  );
  const own = await startServer({ plugins: [plugin], workers: 1 });
  onTestFinished(() => own.close());
  const result = async () => (await own.post('/v1/transform?halving=1', grey).expect(200)).body;
  expect(await result()).toEqual(await result());
});

test.each([3, 4])("a plugin's format is written and read back with %i channels", async (channels) => {
  const image = scene(90, 40, channels);
  image.data.fill(9, 0, 200 * channels);
  const { body: qoi } = await server
    .post('/v1/transform?format=qoi', await fromPixels(image).png().toBuffer())
    .expect('content-type', 'image/qoi');
  expect(
    maxDifference(await pixelsOf((await server.post('/v1/transform?format=png', qoi)).body), image),
  ).toBe(0);
  await server.post('/v1/transform', qoi.subarray(0, 900)).expect(422);
});

test.each([
  [{ name: 'blur' }, /"blur" already belongs/],
  [{ name: 'quality' }, /"quality" already belongs/],
  [{ name: 'Sepia' }, /operation name is wrong/],
  [{ name: 'sepia', args: { amount: 1 } }, /args amount is wrong: expected a zod schema/],
])('the operation %j is refused', (fields, message) => {
  expect(() => extendCatalog(BUILT_IN, [{ summary: '', args: {}, plan: () => [], ...fields }])).toThrow(
    message,
  );
});

test('a plugin that is missing stops the start with one line', async () => {
  await expect(startServer({ plugins: ['./missing.js'] })).rejects.toThrow(
    /^SCANLINE_PLUGINS: cannot load \.\/missing\.js: [^\n]+$/,
  );
});
