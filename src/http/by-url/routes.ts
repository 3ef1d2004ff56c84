import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { ScanlineError } from '../../image/errors.js';
import { openCache } from '../../origin/caches/index.js';
import { Originals } from '../../origin/originals.js';
import { locate, openSources } from '../../origin/sources/index.js';
import { parseOptions } from '../../query/pairs.js';
import { DELIVERY_PARAMETERS, INFO_PARAMETERS } from '../../query/parameters.js';
import { contentTypeOf, controllerFor } from '../shared/replies.js';
import { parseTarget } from '../../query/target.js';
import { runJob } from '../shared/plugin-jobs.js';
import { type OpenSourceImage, type Service } from '../shared/service.js';
import { Spool } from '../shared/spool.js';
import { cacheControlUntil, checkAccess } from './access.js';
import { ImageRoute } from './image-route.js';

const CACHE_WARNING_INTERVAL_MS = 60_000;

const SOURCE_INFO_PARAMETERS = {
  ...INFO_PARAMETERS,
  s: DELIVERY_PARAMETERS.s,
  expires: DELIVERY_PARAMETERS.expires,
};

/** `source/path`, which the router has percent-decoded. */
const nameOf = ({ params }: FastifyRequest): string => (params as Record<'*', string>)['*'];

/** Counts every failure of the cache, and logs one now and then. */
function cacheFailureReporter(app: FastifyInstance, { metrics }: Service): (code: string) => void {
  let quietUntil = 0;
  return (code) => {
    metrics.cache.inc({ result: 'error' });
    if (Date.now() < quietUntil) return;
    quietUntil = Date.now() + CACHE_WARNING_INTERVAL_MS;
    app.log.warn({ code }, 'the result cache is failing, so results are made afresh');
  };
}

async function answerInfo(
  service: Service,
  reply: FastifyReply,
  read: (signal: AbortSignal) => AsyncIterable<Uint8Array>,
): Promise<FastifyReply> {
  const { settings } = service;
  const target = parseTarget(reply.request.url);
  checkAccess(target, settings.signingKeys);
  const { detail = 'header', expires } = parseOptions(target.pairs, SOURCE_INFO_PARAMETERS);
  if (settings.presetsOnly && detail === 'full') {
    throw new ScanlineError('forbidden', 'This service takes presets only. Leave out "detail".');
  }
  const cacheControl = cacheControlUntil(expires, settings.cacheControl);
  // The end of the response hangs up on the source.
  const { signal } = controllerFor(reply);
  const { mime, body } = await runJob(service, {
    task: { kind: 'info', detail },
    input: read(signal),
    signal,
  });
  const chunks: Uint8Array[] = [];
  for await (const chunk of body) chunks.push(chunk);
  return reply.type(contentTypeOf(mime)).header('cache-control', cacheControl).send(Buffer.concat(chunks));
}

/**
 * The routes that read from the configured sources. Gives uploads their way to a source's images, unless
 * signing is on: an upload bears no signature.
 */
export async function originRoutes(
  app: FastifyInstance,
  service: Service,
): Promise<OpenSourceImage | undefined> {
  const { settings } = service;
  const sources = await openSources(settings.sources, settings.sourceTimeoutMs);
  const originals = new Originals(settings, () => new Spool(service.spoolBudget));
  const cache = await openCache(settings.cache, settings.cacheBytes, cacheFailureReporter(app, service));
  app.addHook('onClose', async () => {
    originals.close();
    cache?.close();
    for (const source of sources.values()) await source.close?.();
  });

  const images = new ImageRoute(service, sources, originals, cache);
  const read = (name: string, signal: AbortSignal): AsyncIterable<Uint8Array> =>
    originals.read(locate(sources, name), signal);
  app.route({
    method: ['GET', 'HEAD'],
    url: '/v1/image/*',
    handler: (request, reply) => images.answer(nameOf(request), reply),
  });
  app.get('/v1/info/*', (request, reply) =>
    answerInfo(service, reply, (signal) => read(nameOf(request), signal)),
  );

  if (settings.signingKeys.length > 0) return undefined;
  return (name, signal) => (name.includes('/') ? read(name, signal) : undefined);
}
