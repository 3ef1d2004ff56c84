import { expect, onTestFinished, test } from 'vitest';
import { JobSession } from '../../src/engine/session.js';
import { DEFAULT_LIMITS } from '../../src/image/limits.js';
import { crowdedBytes, largeShare, MemoryGrant } from '../../src/workers/admission.js';
import { CodecThreads, THREAD_BYTES } from '../../src/workers/codec-threads.js';
import { Gauges } from '../../src/workers/gauges.js';
import { PATIENCE } from '../support/patience.js';

const MIB = 1 << 20;
const maxMemory = 256 * MIB;
const [CODEC, HUNGRY] = ['codec.js', 'hungry-codec.js'].map(
  (name) => new URL(`../support/plugins/${name}`, import.meta.url).href,
);

/** A worker's codec threads, and jobs that call them. */
function worker() {
  const gauges = Gauges.forSlots(1);
  const shareBytes = largeShare(maxMemory);
  const codecs = new CodecThreads({ gauges, slot: 0, maxMemory, ceilingBytes: shareBytes });
  onTestFinished(() => {
    gauges.set(0, 'atIdleMemory', 1);
    for (let threads = 2; threads > 0; threads--) codecs.giveWay();
  });
  function job() {
    const [controller, memory, caps] = [new AbortController(), new MemoryGrant(gauges, 0, maxMemory), []];
    const { signal } = controller;
    const session = new JobSession({
      limits: DEFAULT_LIMITS,
      signal,
      admit: (bytes) => memory.waitToGrow(bytes, signal),
      isolate(call) {
        caps.push(call.memory / MIB);
        return codecs.call(call, { signal, memory, waitForMemory: (wait) => wait });
      },
      threadLimits: {
        threadBytes: THREAD_BYTES,
        shareBytes,
        maxMemory,
        crowdedBytes: () => crowdedBytes(gauges, maxMemory),
      },
    });
    return { session, controller, memory, caps };
  }
  return { gauges, codecs, job };
}

function needing(mebibytes) {
  const samples = Uint8Array.of(1, 2, 3);
  const input = { bytes: mebibytes * MIB, samples };
  return { module: HUNGRY, name: 'need', input, transfer: [samples.buffer], memory: 25 * MIB };
}

test('a call that runs out gets four times as much, then the rest, with the input that it gave up', async () => {
  const { gauges, job } = worker();
  const { session, caps } = job();
  expect(await session.isolate(needing(104))).toEqual([1, 2, 3]);
  expect(caps).toEqual([25, 100, 128 - THREAD_BYTES / MIB]);
  expect(gauges.total('mebibytes')).toBe(0);
});

test("a call and its thread get only what the job's other needs leave of its share", async () => {
  const { session, caps } = worker().job();
  await session.reserve(40 * MIB, 'a test');
  await expect(session.isolate(needing(104))).rejects.toMatchObject({
    code: 'too_large',
    message: expect.stringMatching(/134217728 .* 268435456 .*SCANLINE_MAX_MEMORY/),
  });
  expect(caps).toEqual([25, 88 - THREAD_BYTES / MIB]);
});

test('beside many open uploads a call gets less, and running out then is a reason to try again', async () => {
  const { gauges, job } = worker();
  gauges.set(0, 'recentBufferMebibytes', 48);
  const { session, caps } = job();
  await expect(session.isolate(needing(104))).rejects.toMatchObject({ code: 'overloaded' });
  expect(caps).toEqual([25, 88 - THREAD_BYTES / MIB]);
  expect(await session.isolate(needing(60))).toEqual([1, 2, 3]);
});

test('jobs that each hold their file do not keep each other from their calls', async () => {
  const { job } = worker();
  const sessions = [job(), job(), job(), job()].map(({ session }) => session);
  for (const session of sessions) await session.reserve(10 * MIB, 'a file');
  expect(await Promise.all(sessions.map((session) => session.isolate(needing(90))))).toEqual(
    Array(4).fill([1, 2, 3]),
  );
});

test('a thread ends if a collection does not free what a call has dropped', async () => {
  const { gauges, job } = worker();
  await job().session.isolate({ module: HUNGRY, name: 'leak', input: 64 * MIB, memory: 80 * MIB });
  await expect.poll(() => gauges.total('idleMebibytes'), { timeout: 15_000 }).toBe(0);
});

test('a call that states no size gets its input alone', async () => {
  expect(await worker().job().session.isolate({ module: HUNGRY, name: 'countArguments' })).toBe(1);
});

test('JavaScript that announces nothing is stopped by the limit on its thread', async () => {
  const { session } = worker().job();
  await expect(session.isolate({ module: HUNGRY, name: 'hoard' })).rejects.toMatchObject({
    code: 'too_large',
  });
  expect(await session.isolate(needing(1))).toEqual([1, 2, 3]);
});

test("a cancelled call's memory stays reserved until its thread has ended", async () => {
  const { gauges, job } = worker();
  const { session, controller, memory } = job();
  await session.reserve(60 * MIB, 'a plan');
  const call = session.isolate({ module: CODEC, name: 'spin', memory: 60 * MIB, reserved: 60 * MIB });
  await expect.poll(() => gauges.total('mebibytes'), PATIENCE).toBeGreaterThan(60);
  controller.abort(new Error('Cancelled.'));
  memory.release();
  expect(gauges.total('mebibytes')).toBe(60 + THREAD_BYTES / MIB);
  await expect(call).rejects.toThrow('Cancelled.');
  expect([gauges.total('mebibytes'), gauges.total('idleMebibytes')]).toEqual([0, 0]);
});

test('an idle thread is charged, and ends only when a job waits for what it holds', async () => {
  const { gauges, codecs, job } = worker();
  const count = () => job().session.isolate({ module: CODEC, name: 'count' });
  await count();
  expect(gauges.total('idleMebibytes')).toBeGreaterThanOrEqual(THREAD_BYTES / MIB);
  codecs.giveWay();
  expect(await count()).toBe(2);

  const { session, memory } = job();
  const reserving = session.reserve(250 * MIB, 'a large plan');
  expect(memory.mebibytes).toBe(0);
  codecs.giveWay();
  await reserving;
  expect([memory.mebibytes, gauges.total('idleMebibytes')]).toEqual([250, 0]);
});
