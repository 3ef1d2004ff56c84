import { expect, test, vi } from 'vitest';
import { Cancellation } from '../../src/image/cancellation.js';

const reason = new Error('Stop.');

test('tells each listener once, and keeps the first reason', () => {
  const cancellation = new Cancellation();
  const [kept, removed] = [vi.fn(), vi.fn()];
  for (const listener of [kept, removed]) cancellation.addEventListener('abort', listener);
  cancellation.removeEventListener('abort', removed);
  cancellation.abort(reason);
  cancellation.abort(new Error('Again.'));
  expect([kept.mock.calls.length, removed.mock.calls.length]).toEqual([1, 0]);
  expect(() => cancellation.throwIfAborted()).toThrow(reason);
});

test.each(['before', 'after'])('its AbortSignal is aborted too, if that is asked for %s', (when) => {
  const cancellation = new Cancellation();
  const early = when === 'before' ? cancellation.signal : undefined;
  cancellation.abort(reason);
  expect(early ?? cancellation.signal).toMatchObject({ aborted: true, reason });
});
