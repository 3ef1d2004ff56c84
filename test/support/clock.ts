import { onTestFinished, vi } from 'vitest';

/**
 * Stops the clock by which this thread, and so a service in it, times clients and workers. For one test, time passes
 * only by `advance`, however busy the machine is. Timers still fire, and find that no time has passed.
 */
export function holdClock() {
  let now = Math.ceil(performance.now());
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => spy.mockRestore());
  return { advance: (ms) => void (now += ms) };
}

/** A short `idleMs` also bounds the time for headers, which Node measures by a clock of its own. */
export function allowSlowHeaders(server) {
  server.app.server.headersTimeout = 0;
  return server;
}
