import { once } from 'node:events';
import { isIP } from 'node:net';
import { Redis } from 'ioredis';
import { codeOf, type Cause } from '../sources/source.js';
import { seal, StoreError, unseal, type Store } from './store.js';

/** A Redis that is silent for this long counts as down, and is not waited for again until it reconnects. */
const TIMEOUT_MS = 1000;
const RECONNECT_MS = 500;

/** In case Redis evicts the books that would have dropped a result. */
const LIFETIME_SECONDS = 30 * 86_400;

const RESULT = 'scanline:result:';
/** The books: results by their last use, and their sizes with the total. */
const ORDER = 'scanline:order';
const SIZES = 'scanline:sizes';

/** Stores a result and drops others until the total fits, in one step for all replicas. */
const PUT = `
local order, sizes, key = KEYS[1], KEYS[2], KEYS[3]
local value, now, limit, lifetime = ARGV[1], ARGV[2], tonumber(ARGV[3]), ARGV[4]
local function account(name, size)
  local before = tonumber(redis.call('HGET', sizes, name) or 0)
  if size > 0 then redis.call('HSET', sizes, name, size) else redis.call('HDEL', sizes, name) end
  return redis.call('HINCRBY', sizes, 'total', size - before)
end
if redis.call('EXISTS', order) == 0 then redis.call('DEL', sizes) end
redis.call('SET', key, value, 'EX', lifetime)
redis.call('ZADD', order, now, key)
local total = account(key, #value)
while total > limit do
  local oldest = redis.call('ZPOPMIN', order)[1]
  if not oldest then break end
  redis.call('DEL', oldest)
  total = account(oldest, 0)
end`;

/** A reply begins with its code, such as WRONGPASS or OOM. The rest may repeat what was sent. */
function causeOf(error: unknown): Cause {
  const { name, message } = error as Error;
  if (name === 'ReplyError') return { code: /^[A-Z]+/.exec(message)?.[0] ?? name };
  return { code: /timed out|timeout/i.test(message) ? 'timeout' : codeOf(error) };
}

/** Results that replicas share. While Redis is away, calls fail at once. */
export async function redisStore(
  url: string,
  maxBytes: number,
  onFailure: (cause: Cause) => void,
): Promise<Store> {
  const { protocol, hostname } = new URL(url);
  const named = protocol === 'rediss:' && !isIP(hostname.replace(/^\[|]$/g, ''));
  const redis = new Redis(url, {
    // Hosted services tell their customers apart by the name in the TLS handshake.
    ...(named && { tls: { servername: hostname } }),
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    commandTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
    retryStrategy: () => RECONNECT_MS,
  });
  // A call that finds no connection knows nothing of why.
  let lost: Cause | undefined;
  redis.on('error', (error) => (lost = causeOf(error))).on('ready', () => (lost = undefined));
  const explain = (error: unknown): never => {
    throw new StoreError(lost ?? causeOf(error));
  };
  await once(redis, 'ready', { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch((error) =>
    onFailure(causeOf(error)),
  );
  return {
    async get(key) {
      const sealed = await redis.getBuffer(RESULT + key).catch(explain);
      if (!sealed) return undefined;
      redis.zadd(ORDER, 'XX', Date.now(), RESULT + key).catch(() => undefined);
      return unseal(key, sealed);
    },
    async put(key, entry) {
      await redis
        .eval(PUT, 3, ORDER, SIZES, RESULT + key, seal(key, entry), Date.now(), maxBytes, LIFETIME_SECONDS)
        .catch(explain);
    },
    close: () => redis.disconnect(),
  };
}
