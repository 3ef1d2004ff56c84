import type { FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { ResultCache } from '../../origin/caches/index.js';
import { ReplacedError, type Originals } from '../../origin/originals.js';
import { locate, type Sources } from '../../origin/sources/index.js';
import type { Version } from '../../origin/sources/source.js';
import type { JobRequest } from '../../workers/pool-job.js';
import { WHOLE_BYTES, controllerFor } from '../shared/replies.js';
import { parseTarget } from '../../query/target.js';
import { runJob } from '../shared/plugin-jobs.js';
import { readRecipe } from '../shared/recipes.js';
import { type Service } from '../shared/service.js';
import { Spool } from '../shared/spool.js';
import { negotiate } from '../shared/negotiate.js';
import { cacheControlUntil, checkAccess } from './access.js';
import { preconditionStatus } from './conditions.js';
import { engineVersion, ImageRequest } from './image-request.js';
import { SharedJob } from './shared-job.js';
import { sendResult, type Sending } from './send.js';

const REMEMBERED_URLS = 4096;
const REMEMBERED_URL_CHARACTERS = 2 ** 20;

/** By how a result was come by, as RFC 9211 spells it. */
const CACHE_STATUS = {
  hit: 'Scanline; hit',
  miss: 'Scanline; fwd=miss',
  collapsed: 'Scanline; fwd=miss; collapsed',
  bypass: 'Scanline; fwd=bypass',
};

/** Answers `/v1/image`: from the client's own copy, from the cache, from a job that is running, or from a new one. */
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
    private readonly sources: Sources,
    private readonly originals: Originals,
    private readonly cache?: ResultCache,
  ) {
    this.engine = engineVersion(service.settings.plugins);
  }

  /** `name` is the original's `source/path`. */
  async answer(name: string, reply: FastifyReply): Promise<FastifyReply> {
    const asked = this.requests.get(reply.request.url) ?? this.readRequest(name, reply);
    const accepted = negotiate(asked.recipe, reply);
    for (let replaced = 0; ; replaced++) {
      try {
        return await this.fulfil(asked, accepted, reply);
      } catch (error) {
        if (!(error instanceof ReplacedError) || replaced === asked.places.length) throw error;
      }
    }
  }

  private readRequest(name: string, { request }: FastifyReply): ImageRequest {
    const target = parseTarget(request.url);
    checkAccess(target, this.service.settings.signingKeys);
    const { recipe, delivery } = readRecipe(this.service, target.pairs);
    const places = [name, ...recipe.inputs].map((input) => locate(this.sources, input));
    const asked = new ImageRequest(this.engine, recipe, places, delivery);
    this.requests.set(request.url, asked);
    return asked;
  }

  private async fulfil(
    asked: ImageRequest,
    accepted: readonly string[],
    reply: FastifyReply,
  ): Promise<FastifyReply> {
    const { settings } = this.service;
    const begun = performance.now();
    reply.header('cache-control', cacheControlUntil(asked.delivery.expires, settings.cacheControl));
    const versions: Version[] = [];
    for (const place of asked.places) versions.push(await this.originals.versionOf(place));
    const sourceMs = performance.now() - begun;
    const identity = asked.identify(versions, accepted);
    reply.header('etag', identity.etag);
    if (identity.lastModified) reply.header('last-modified', identity.lastModified);
    const status = preconditionStatus(reply.request.headers, identity);
    if (status === 412) reply.header('cache-control', 'no-store');
    if (status) return reply.code(status).send();

    const { key } = identity;
    const sending = { validators: identity, download: asked.delivery.download, idleMs: settings.idleMs };
    const entry = this.jobs.has(key) ? undefined : await this.cache?.get(key);
    if (entry) {
      this.report(reply, 'hit');
      return sendResult(reply, entry, entry.data, sending);
    }
    const running = this.jobs.get(key);
    this.report(reply, running ? 'collapsed' : this.cache ? 'miss' : 'bypass');
    return this.follow(
      running ?? this.produce(key, asked, versions, accepted),
      asked,
      sourceMs,
      reply,
      sending,
    );
  }

  private report(reply: FastifyReply, result: keyof typeof CACHE_STATUS): void {
    this.service.metrics.cache.inc({ result });
    reply.header('cache-status', CACHE_STATUS[result]);
  }

  private produce(
    key: string,
    { recipe, places }: ImageRequest,
    versions: readonly Version[],
    accepted: readonly string[],
  ): SharedJob {
    const shared = new SharedJob({
      key,
      spool: new Spool(this.service.spoolBudget),
      cache: this.cache,
      onEnd: () => this.jobs.delete(key),
      run: (signal) => {
        const read = (index: number): AsyncIterable<Uint8Array> =>
          this.originals.read(places[index], signal, versions[index]);
        const job: JobRequest = {
          task: { kind: 'transform', query: recipe.canonical, accepted },
          input: read(0),
          atHand: !places[0].source.remote,
          openInput: (name) =>
            recipe.inputs.includes(name) ? read(1 + recipe.inputs.indexOf(name)) : undefined,
          signal,
        };
        return runJob(this.service, job, recipe);
      },
    });
    this.jobs.set(key, shared);
    return shared;
  }

  private async follow(
    shared: SharedJob,
    { recipe }: ImageRequest,
    sourceMs: number,
    reply: FastifyReply,
    sending: Sending,
  ): Promise<FastifyReply> {
    const { method, headers, raw } = reply.request;
    const begun = performance.now();
    const controller = controllerFor(reply);
    if (reply.raw.destroyed) controller.abort();
    shared.follow(controller.signal);
    // These need the length or the warnings first. Without a length, HTTP/1.0 cannot show that a body was cut short.
    const mustComplete =
      method === 'HEAD' || 'range' in headers || recipe.lenient || raw.httpVersion === '1.0';
    const result = await shared.reach(mustComplete ? Infinity : WHOLE_BYTES);
    controller.signal.throwIfAborted();
    const waited = performance.now() - begun;
    const queue = Math.min(result.queuedMs, waited);
    this.service.metrics.time(reply, { source: sourceMs, queue, transform: waited - queue });
    if (result.warnings.length > 0) {
      reply.header('scanline-warning', result.warnings.join(', ')).header('cache-control', 'no-store');
    }
    const small = (shared.size ?? Infinity) <= WHOLE_BYTES;
    return sendResult(reply, result, small ? await shared.whole() : shared, sending);
  }
}
