import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { Spool } from '../../../src/http/shared/spool.js';
import { DiskGrant } from '../../../src/workers/disk.js';
import { Gauges } from '../../../src/workers/gauges.js';

test('many spools share a bounded memory, give back their bytes, and leave nothing charged', async () => {
  const gauges = Gauges.forSlots(1);
  const budget = {
    maxMemoryBytes: 48 << 20,
    memoryBytes: 0,
    newDiskGrant: () => new DiskGrant(gauges, 0, Infinity),
  };
  const data = randomBytes(3 << 20);
  const spools = Array.from({ length: 30 }, () => new Spool(budget));
  for (const spool of spools) {
    for (let at = 0; at < data.length; at += 1 << 18) await spool.write(data.subarray(at, at + (1 << 18)));
  }
  expect(budget.memoryBytes).toBeLessThan(56 << 20);
  expect(budget.memoryBytes + 1024 * gauges.total('diskKibibytes')).toBe(30 * data.length);
  for (const spool of spools) {
    expect((await buffer(spool.read(0, spool.size))).equals(data)).toBe(true);
    spool.close();
  }
  expect([budget.memoryBytes, gauges.total('diskKibibytes')]).toEqual([0, 0]);
});
