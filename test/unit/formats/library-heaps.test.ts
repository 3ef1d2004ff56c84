import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { callInThisThread } from '../../../src/engine/isolate.js';
import { Heap, HeapFullError } from '../../../src/image/heap.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { emscriptenModule, reusing } from '../../../src/library-codecs/emscripten.js';
import { failure, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { HEAVY_DRAWINGS } from '../../support/heavy-drawings.js';
import { fromPixels, pixelAt, pixelsOf, scene } from '../../support/images.js';
import { pdfOf } from '../../support/pdf.js';
import { jsonOf, startServer } from '../../support/server.js';

const maxJobMemory = 128 << 20;

const svg = (content) =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">${content}</svg>`);
const square = svg('<rect width="100" height="100" fill="red"/>');
const photo = await fromPixels(scene(64, 48)).png().toBuffer();

/** A host that notes each try, and may change it. */
function watching(change = {}) {
  const tries = [];
  return { tries, isolate: (call) => (tries.push(call.memory), callInThisThread({ ...call, ...change })) };
}

describe('the service', async () => {
  const server = await startServer({ maxMemory: 2 * maxJobMemory });
  afterAll(() => server.close());

  async function expectRefused(file, query) {
    const { code, detail } = jsonOf(await server.post(`/v1/transform?${query}`, file).expect(413));
    expect([code, detail]).toEqual(['too_large', expect.stringContaining('SCANLINE_MAX_MEMORY')]);
    const { body } = await server.post('/v1/transform?format=png', square).expect(200);
    expect(pixelAt(await pixelsOf(body), 50, 50).slice(0, 3)).toEqual([255, 0, 0]);
  }

  test.each(Object.keys(HEAVY_DRAWINGS))('refuses %s, and draws the next', (name) =>
    expectRefused(HEAVY_DRAWINGS[name], 'format=png'),
  );

  const copies = Array.from({ length: 25 }, (_, index) => `<use href="#a" style="--a:${index}"/>`).join('');
  test.each([
    ['a sheet of many rules', 'svg', HEAVY_DRAWINGS['compressed CSS']],
    ['a sheet of many tokens', 'svg', svg(`<style>a{fill:${'()'.repeat(6e5)}}</style>`)],
    ['an attribute of many escapes', 'svg', svg(`<g id="${'>'.repeat(8e6)}"/>`)],
    [
      'copies of a long attribute',
      'png',
      svg(`<g id="a" fill="var(--a)" a="${'中'.repeat(3e6)}"/>${copies}`),
    ],
  ])('refuses %s as %s', (_, format, file) =>
    expectRefused(file[0] === 0x3c ? gzipSync(file) : file, `format=${format}`),
  );

  test.each([
    [
      'resvg and Takumi',
      svg(
        '<foreignObject width="99" height="40"><p xmlns="http://www.w3.org/1999/xhtml">Hi</p></foreignObject>',
      ),
      'format=png',
    ],
    ['Takumi', photo, 'text=Hi'],
    ['PDFium', Buffer.from(pdfOf([{ content: '0 0 50 50 re f' }])), 'format=png'],
    ['jxl-oxide', fixture('jxl/moving.jxl'), 'format=gif'],
    ['libjxl', photo, 'format=jxl'],
    ['Little CMS', fixture('cmyk.jpg'), 'format=png'],
  ])('gets from %s in its thread what the library gets, twice over', async (_, file, query) => {
    const expected = await transformed(file, query);
    for (let turn = 0; turn < 2; turn++)
      expect((await server.post(`/v1/transform?${query}`, file).expect(200)).body).toEqual(expected);
  });
});

describe('in the same thread', () => {
  test.each(['a huge pattern', 'many filter results', 'nested groups with opacity'])(
    '%s is refused',
    async (name) => {
      expect(
        await failure(HEAVY_DRAWINGS[name], '', { limits: { ...DEFAULT_LIMITS, maxJobMemory } }),
      ).toMatchObject({
        code: 'too_large',
        message: expect.stringContaining(`${maxJobMemory} bytes (SCANLINE_MAX_JOB_MEMORY)`),
      });
    },
  );

  test('a drawing that needs more than expected gets it', async () => {
    const host = watching();
    const file = svg(
      '<pattern id="p" width="7200" height="7200" patternUnits="userSpaceOnUse"><rect width="100" height="100" fill="red"/></pattern><rect width="100" height="100" fill="url(#p)"/>',
    );
    const pixels = await pixelsOf(await transformed(file, 'format=png', host));
    expect(pixelAt(pixels, 50, 50).slice(0, 3)).toEqual([255, 0, 0]);
    expect(host.tries.length).toBeGreaterThan(1);
  });

  test('a panic is not taken for a lack of memory', async () => {
    const host = watching();
    const file = svg(
      '<filter id="f" x="0" y="0" width="1e9" height="1e9"><feTurbulence baseFrequency="1e30" numOctaves="90"/><feTile/></filter><rect width="90" height="90" filter="url(#f)"/>',
    );
    expect([(await failure(file, '', host)).code, host.tries.length]).toEqual(['corrupt_image', 1]);
  });

  const large = 'w=2000&h=2000&fit=fill&enlarge=true';
  test.each([
    ['Takumi', async () => photo, `${large}&text=W,size=1800`],
    ['libjxl', async () => photo, `${large}&format=jxl`],
    ['jxl-oxide', () => transformed(photo, `${large}&format=jxl&effort=1`), 'format=png'],
  ])('%s cannot pass its cap', async (_, make, query) => {
    const host = watching({ memory: 0, most: 0 });
    expect((await failure(await make(), query, host)).code).toBe('too_large');
    expect(host.tries.length).toBeGreaterThan(1);
  });
});

test("a library's instance is kept, comes back wiped, and cannot outgrow its limit", async () => {
  const withInstance = reusing(emscriptenModule('@jsquash/jxl/codec/dec/jxl_dec'));
  const file = Buffer.alloc(20 << 20, 0xa5);
  const isInHeap = ({ HEAPU8 }) => Buffer.from(HEAPU8.buffer).includes(file.subarray(0, 1000));
  // The library copies a file to its heap before it refuses it.
  const decode = (library) => {
    const before = isInHeap(library);
    library.decode(file);
    return { library, found: [before, isInHeap(library)] };
  };
  await expect(withInstance(new Heap(file.length), decode)).rejects.toThrow(HeapFullError);
  const first = await withInstance(new Heap(3 * file.length), decode);
  const second = await withInstance(new Heap(3 * file.length), decode);
  expect([second.library === first.library, second.found]).toEqual([true, [false, true]]);
});
