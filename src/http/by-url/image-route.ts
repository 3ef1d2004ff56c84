import type { FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
import { ScanlineError } from '../../image/errors.js';
import type { ResultCache } from '../../origin/caches/index.js';
import { ReplacedError, type Originals } from '../../origin/originals.js';
import type { Version } from '../../origin/sources/source.js';
import { parseTarget, type Target } from '../../query/target.js';
import type { JobRequest } from '../../workers/pool-job.js';
import { negotiate } from '../shared/negotiate.js';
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

  /** `read` checks a target and says what it wants. Its answer is remembered for the URL. */
  async answer(reply: FastifyReply, read: (target: Target) => Wanted): Promise<FastifyReply> {
    const { url } = reply.request;
    let asked = this.requests.get(url);
    if (!asked) this.requests.set(url, (asked = new ImageRequest(this.engine, read(parseTarget(url)))));
    const { recipe, places, buster, expires } = asked.wanted;
    const accepted = negotiate(recipe, reply);
    const left = secondsLeft(expires);
    const begun = performance.now();
    let versions: Version[] = [];
    for (const [index, place] of places.entries())
      versions.push(await this.originals.versions.current(place, asked.keys[index], buster));
    const sourceMs = performance.now() - begun;
    for (let replaced = 0; ; replaced++) {
      const identity = asked.identify(versions, accepted);
      reply.header(
        'cache-control',
        left === undefined ? identity.cacheControl : shortened(identity.cacheControl, left),
      );
      try {
        return await this.fulfil(reply, asked.wanted, identity, sourceMs, () =>
          this.jobFor(asked.wanted, versions, accepted),
        );
      } catch (error) {
        if (!(error instanceof ReplacedError) || replaced === REPLACEMENTS * places.length) throw error;
        versions = versions.map((version, index) =>
          asked.keys[index] === error.key ? error.version : version,
        );
      }
    }
  }

  private async fulfil(
    reply: FastifyReply,
    { recipe, download }: Wanted,
    identity: Identity,
    sourceMs: number,
    newJob: () => (signal: AbortSignal) => JobRequest,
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
    const sending = { validators: identity, download, service };
    const entry = this.jobs.has(key) ? undefined : await cache?.get(key);
    if (entry) {
      this.report(reply, identity.stale ? 'stale' : 'hit');
      return sendResult(reply, entry, entry.data, sending);
    }
    let shared = this.jobs.get(key);
    this.report(reply, shared ? 'collapsed' : cache ? 'miss' : 'bypass');
    if (!shared) {
      const job = newJob();
      shared = new SharedJob({
        key,
        spool: new Spool(service.spoolBudget),
        cache,
        onEnd: () => this.jobs.delete(key),
        run: (signal) => runJob(service, job(signal), recipe),
      });
      this.jobs.set(key, shared);
    }
    return this.follow(reply, shared, recipe.lenient, sourceMs, sending);
  }

  private report(reply: FastifyReply, result: keyof typeof CACHE_STATUS): void {
    this.service.metrics.cache.inc({ result });
    reply.header('cache-status', CACHE_STATUS[result]);
  }

  private jobFor(
    { recipe, places }: Wanted,
    versions: readonly Version[],
    accepted: readonly string[],
  ): (signal: AbortSignal) => JobRequest {
    return (signal) => {
      const read = (index: number): AsyncIterable<Uint8Array> =>
        this.originals.read(places[index], versions[index], signal);
      return {
        task: { kind: 'transform', query: recipe.canonical, accepted },
        input: read(0),
        atHand: !places[0].source.remote,
        openInput: (name) =>
          recipe.inputs.includes(name) ? read(1 + recipe.inputs.indexOf(name)) : undefined,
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
    if (reply.raw.destroyed) controller.abort();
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
