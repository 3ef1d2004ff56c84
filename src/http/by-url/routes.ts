import type { FastifyInstance, FastifyReply } from 'fastify';
import { ScanlineError } from '../../image/errors.js';
import { openCache } from '../../origin/caches/index.js';
import { Originals } from '../../origin/originals.js';
import { References } from '../../origin/references.js';
import { Sources } from '../../origin/sources/index.js';
import type { Place } from '../../origin/sources/source.js';
import type { Network } from '../../origin/web/public-network.js';
import { parseOptions } from '../../query/pairs.js';
import { DELIVERY_PARAMETERS, INFO_PARAMETERS } from '../../query/parameters.js';
import { parseTarget, type Target } from '../../query/target.js';
import { runJob } from '../shared/plugin-jobs.js';
import { controllerFor, setContentType } from '../shared/replies.js';
import type { OpenSourceImage, OtherRoutes, Service } from '../shared/service.js';
import { Spool } from '../shared/spool.js';
import { cacheControlFor, secondsLeft, shortened } from './cache-control.js';
import { failureLog } from './failure-log.js';
import { HINT_HEADERS } from './client-hints.js';
import { ImageRoute } from './image-route.js';
import { OwnUrls } from './own-urls.js';

const SOURCE_INFO_PARAMETERS = {
  ...INFO_PARAMETERS,
  s: DELIVERY_PARAMETERS.s,
  expires: DELIVERY_PARAMETERS.expires,
};

async function answerInfo(
  service: Service,
  originals: Originals,
  place: Place,
  target: Target,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { settings } = service;
  const { detail = 'header', expires } = parseOptions(target.pairs, SOURCE_INFO_PARAMETERS);
  if (settings.presetsOnly && detail !== 'header') {
    throw new ScanlineError('forbidden', 'This service takes presets only. Leave out "detail".');
  }
  const left = secondsLeft(expires);
  service.pool.checkRoom();
  // The end of the response hangs up on the source.
  const { signal } = controllerFor(reply);
  const { version, body: input } = await originals.open(place, signal);
  const { mime, body } = await runJob(service, { task: { kind: 'info', detail }, input, signal });
  const chunks: Uint8Array[] = [];
  for await (const chunk of body) chunks.push(chunk);
  const cacheControl = cacheControlFor([version], settings);
  return setContentType(reply, mime)
    .header('cache-control', left === undefined ? cacheControl : shortened(cacheControl, left))
    .send(Buffer.concat(chunks));
}

function checkSetting(name: string, check: () => unknown): void {
  try {
    check();
  } catch (cause) {
    throw new Error(`${name}: ${(cause as Error).message}`, { cause });
  }
}

/** The routes for images by URL. Gives uploads their way to a source's images, and the dialects that are on. */
export async function originRoutes(
  app: FastifyInstance,
  service: Service,
  network?: Network,
): Promise<{ openSourceImage: OpenSourceImage; dialects?: OtherRoutes }> {
  const { settings } = service;
  const warn = failureLog(app.log);
  const sources = await Sources.open({ ...settings, network });
  const originals = new Originals(
    settings,
    () => new Spool(service.spoolBudget),
    ({ name }, { cause }) => warn('a source is failing', { source: name.split('/')[0], ...cause }),
  );
  const cache = await openCache(settings, (cause) => {
    service.metrics.cache.inc({ result: 'error' });
    warn('the result cache is failing, so results are made afresh', cause);
  });
  app.addHook('onClose', async () => {
    originals.close();
    cache?.close();
    await sources.close();
  });

  if (settings.fallback !== undefined)
    checkSetting('SCANLINE_FALLBACK', () => sources.locate(settings.fallback ?? ''));
  if (settings.defaultSource !== undefined)
    checkSetting('SCANLINE_DEFAULT_SOURCE', () => sources.locate(`${settings.defaultSource}/file`));
  const urls = new OwnUrls(service, sources, new References(sources, settings));
  const images = new ImageRoute(service, originals, cache);
  const hints = settings.clientHints ? HINT_HEADERS : [];
  for (const [url, kind] of [
    ['/v1/image/*', 'image'],
    ['/v1/fetch', 'fetch'],
  ] as const) {
    app.route({
      method: ['GET', 'HEAD'],
      url,
      handler: (request, reply) => images.answer(reply, (target) => urls[kind](target, request), hints),
    });
  }
  app.get('/v1/info/*', (request, reply) => {
    const target = parseTarget(request.url);
    return answerInfo(service, originals, urls.placeOf(target, request), target, reply);
  });

  async function* read(name: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    yield* (await originals.open(sources.locate(name), signal)).body;
  }
  const mounting = { base: app.prefix.replace(/\/$/, ''), startedAt: urls.startedAt, log: app.log };
  return {
    // An upload bears no signature.
    openSourceImage: (name, signal) =>
      settings.signingKeys.length === 0 && name.includes('/') ? read(name, signal) : undefined,
    dialects:
      Object.keys(settings.dialects).length > 0
        ? await (await import('./dialect-urls.js')).dialectRoutes(service, sources, images, mounting)
        : undefined,
  };
}
