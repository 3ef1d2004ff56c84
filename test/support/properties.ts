import fc from 'fast-check';
import { expect } from 'vitest';
import { chunked, failure, transformed } from './engine.js';

const SEED = 20_261_218;

/** The result is the same whether the file comes whole, byte by byte or in random chunks. */
export async function expectSameForAnyChunking(file, query = 'format=png') {
  const whole = await transformed(file, query);
  const expectSame = async (sizes) => {
    expect((await transformed(chunked(file, sizes), query)).equals(whole)).toBe(true);
  };
  await expectSame([1]);
  const sizes = fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1, maxLength: 12 });
  await fc.assert(fc.asyncProperty(sizes, expectSame), { seed: SEED, numRuns: 10 });
}

/** Cut anywhere from `from` bytes in to `spare` bytes before its end, the file is refused as truncated. */
export async function expectTruncationRefused(file, { query = 'format=png', from = 12, spare = 0 } = {}) {
  const expectRefused = async (length) => {
    const error = await failure(file.subarray(0, length), query);
    expect(error).toMatchObject({ code: 'corrupt_image', message: expect.stringMatching(/truncated/) });
  };
  const lengths = fc.integer({ min: from, max: file.length - spare - 1 });
  await fc.assert(fc.asyncProperty(lengths, expectRefused), { seed: SEED, numRuns: 40 });
}
