import type { FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { Answer } from '../../dialects/dialect.js';
import { ScanlineError } from '../../image/errors.js';
import type { ResultCache } from '../../origin/caches/index.js';
import { ReplacedError, type Originals } from '../../origin/originals.js';
import type { Version } from '../../origin/sources/source.js';
import { parseTarget, type Target } from '../../query/target.js';
import type { JobRequest } from '../../workers/pool-job.js';
import { varyBy } from '../shared/negotiate.js';
import { runJob } from '../shared/plugin-jobs.js';
import { controllerFor, WHOLE_BYTES } from '../shared/replies.js';
import type { Service } from '../shared/service.js';
import { Spool } from '../shared/spool.js';
import { secondsLeft, shortened } from './cache-control.js';
import { preconditionStatus } from './conditions.js';
import { engineVersion, ImageRequest, type Identity, type Wanted } from './image-request.js';
import { sendResult, type Sending } from './send.js';
import { SharedJob } from './shared-job.js';

const REMEMBERED_URLS = 4096;
const REMEMBERED_URL_CHARACTERS = 2 ** 20;

/** How often each original may turn out to have been replaced while one request is answered. */
const REPLACEMENTS = 3;

/** By how a result was come by, as RFC 9211 spells it. */
const CACHE_STATUS = {
  hit: 'Scanline; hit',
  stale: 'Scanline; hit; detail=stale',
  miss: 'Scanline; fwd=miss',
  collapsed: 'Scanline; fwd=miss; collapsed',
  bypass: 'Scanline; fwd=bypass',
};

/** Answers for an image by URL: from the client's own copy, from the cache, from a running job, or from a new one. */
export class ImageRoute {
  private readonly engine: string;
  private readonly jobs = new Map<string, SharedJob>();
  private readonly requests = new LRUCache<string, ImageRequest>({
    max: REMEMBERED_URLS,
    maxSize: REMEMBERED_URL_CHARACTERS,
    sizeCalculation: (_asked, url) => url.length,
  });

  constructor(
    private readonly service: Service,
    private readonly originals: Originals,
    private readonly cache?: ResultCache,
  ) {
    this.engine = engineVersion(service.settings);
  }

  /** `read` checks a target and says what it wants. Its answer is remembered by the URL and the headers that it `reads`. */
  async answer(
    reply: FastifyReply,
    read: (target: Target) => Promise<Wanted | Answer>,
    reads: readonly string[] = [],
  ): Promise<FastifyReply> {
    const { url, headers } = reply.request;
    const name = reads.length > 0 ? JSON.stringify([url, ...reads.map((header) => headers[header])]) : url;
    let asked = this.requests.get(name);
    if (!asked) {
      const wanted = await read(parseTarget(url));
      if ('body' in wanted)
        return reply.type(wanted.type).header('cache-control', 'no-store').send(wanted.body);
      this.requests.set(name, (asked = new ImageRequest(this.engine, wanted)));
    }
    const { manner, fallback, negotiate, places } = asked.wanted;
    if (negotiate) varyBy(reply, 'Accept');
    if (manner.vary?.length) varyBy(reply, manner.vary.join(', '));
    const left = secondsLeft(manner.expires);
    const begun = performance.now();
    const versions: Version[] = [];
    const untilGone = (): AbortSignal => controllerFor(reply).signal;
    while (versions.length < places.length) {
      const index = versions.length;
      try {
        versions.push(
          await this.originals.versions.current(
            asked.places[index],
            asked.keys[index],
            untilGone,
            manner.buster,
          ),
        );
      } catch (error) {
        const isMissing = index === 0 && error instanceof ScanlineError && error.code === 'not_found';
        if (!isMissing || !fallback || !asked.wanted.fallback) throw error;
        asked = asked.ofFallback(fallback.place);
        reply.code(fallback.status).header('scanline-fallback', 'true');
      }
    }
    return this.answerAt(reply, asked, versions, { left, sourceMs: performance.now() - begun });
  }

  /** Starts over whenever an original turns out to be at another version. */
  private async answerAt(
    reply: FastifyReply,
    asked: ImageRequest,
    versions: readonly Version[],
    { left, sourceMs }: { left?: number; sourceMs: number },
  ): Promise<FastifyReply> {
    const { wanted, keys } = asked;
    const accepted = wanted.negotiate?.(reply.request.headers.accept) ?? [];
    for (let replaced = 0; ; replaced++) {
      const identity = asked.identify(versions, accepted);
      const { cacheControl } = identity;
      reply.header('cache-control', left === undefined ? cacheControl : shortened(cacheControl, left));
      try {
        return await this.fulfil(reply, wanted, identity, sourceMs, this.jobFor(asked, versions, accepted));
      } catch (error) {
        if (!(error instanceof ReplacedError) || replaced === REPLACEMENTS * keys.length) throw error;
        versions = versions.map((version, index) => (keys[index] === error.key ? error.version : version));
      }
    }
  }

  private async fulfil(
    reply: FastifyReply,
    { recipe, manner }: Wanted,
    identity: Identity,
    sourceMs: number,
    job: (signal: AbortSignal) => JobRequest,
  ): Promise<FastifyReply> {
    const { service } = this;
    reply.header('etag', identity.etag);
    if (identity.lastModified) reply.header('last-modified', identity.lastModified);
    const status = preconditionStatus(reply.request.headers, identity);
    if (status === 304) return reply.code(status).send();
    if (status)
      throw new ScanlineError(
        'precondition_failed',
        'The result is not the one that If-Match or If-Unmodified-Since names.',
      );

    const { key } = identity;
    const cache = identity.storable ? this.cache : undefined;
    const sending = { validators: identity, manner, service };
    const entry = this.jobs.has(key) ? undefined : await cache?.get(key);
    if (entry) {
      this.report(reply, identity.stale ? 'stale' : 'hit');
      return sendResult(reply, entry, entry.data, sending);
    }
    let shared = this.jobs.get(key);
    this.report(reply, shared ? 'collapsed' : cache ? 'miss' : 'bypass');
    if (!shared) {
      shared = new SharedJob({
        key,
        spool: new Spool(service.spoolBudget),
        cache,
        onEnd: () => this.jobs.delete(key),
        run: (signal) => runJob(service, job(signal), recipe),
      });
      this.jobs.set(key, shared);
    }
    return this.follow(reply, shared, recipe?.lenient === true, sourceMs, sending);
  }

  private report(reply: FastifyReply, result: keyof typeof CACHE_STATUS): void {
    this.service.metrics.cache.inc({ result });
    reply.header('cache-status', CACHE_STATUS[result]);
  }

  private jobFor(
    { wanted, places }: ImageRequest,
    versions: readonly Version[],
    accepted: readonly string[],
  ): (signal: AbortSignal) => JobRequest {
    return (signal) => {
      const { inputs } = wanted;
      const read = (index: number): AsyncIterable<Uint8Array> =>
        this.originals.read(places[index], versions[index], signal);
      return {
        task: wanted.task(accepted),
        input: read(0),
        atHand: !places[0].source.remote,
        openInput: (name) => (inputs.includes(name) ? read(1 + inputs.indexOf(name)) : undefined),
        signal,
      };
    };
  }

  private async follow(
    reply: FastifyReply,
    shared: SharedJob,
    lenient: boolean,
    sourceMs: number,
    sending: Sending,
  ): Promise<FastifyReply> {
    const { method, headers, raw } = reply.request;
    const begun = performance.now();
    const controller = controllerFor(reply);
    shared.follow(controller.signal);
    // These need the length or the warnings first. Without a length, HTTP/1.0 cannot show that a body was cut short.
    const mustComplete = method === 'HEAD' || 'range' in headers || lenient || raw.httpVersion === '1.0';
    const result = await shared.reach(mustComplete ? Infinity : WHOLE_BYTES);
    controller.signal.throwIfAborted();
    const waited = performance.now() - begun;
    const queue = Math.min(result.queuedMs, waited);
    this.service.metrics.time(reply, { source: sourceMs, queue, transform: waited - queue });
    const small = (shared.size ?? Infinity) <= WHOLE_BYTES;
    return sendResult(reply, result, small ? await shared.whole() : shared, sending);
  }
}
