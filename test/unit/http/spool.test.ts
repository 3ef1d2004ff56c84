import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { Spool } from '../../../src/http/shared/spool.js';

test('many spools share a bounded memory, give back their bytes, and leave nothing charged', async () => {
  const budget = { maxBytes: Infinity, usedBytes: 0, memoryBytes: 0 };
  const data = randomBytes(3 << 20);
  const spools = Array.from({ length: 30 }, () => new Spool(budget));
  for (const spool of spools) {
    for (let at = 0; at < data.length; at += 1 << 18) await spool.write(data.subarray(at, at + (1 << 18)));
  }
  expect(budget.memoryBytes).toBeLessThan(56 << 20);
  expect(budget.memoryBytes + budget.usedBytes).toBe(30 * data.length);
  for (const spool of spools) {
    expect((await buffer(spool.read(0, spool.size))).equals(data)).toBe(true);
    spool.close();
  }
  expect(budget).toMatchObject({ usedBytes: 0, memoryBytes: 0 });
});
