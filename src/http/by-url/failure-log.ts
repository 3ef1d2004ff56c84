import type { FastifyBaseLogger } from 'fastify';
import { LRUCache } from 'lru-cache';

const INTERVAL_MS = 60_000;
const REMEMBERED_FAILURES = 256;

/** Logs each kind of failure at `warn`, but no more than once a minute. */
export function failureLog(log: FastifyBaseLogger): (message: string, facts: object) => void {
  const recent = new LRUCache<string, true>({ max: REMEMBERED_FAILURES, ttl: INTERVAL_MS });
  return (message, facts) => {
    const kind = JSON.stringify([message, facts]);
    if (recent.has(kind)) return;
    recent.set(kind, true);
    log.warn(facts, message);
  };
}
