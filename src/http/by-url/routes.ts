import type { FastifyInstance, FastifyReply } from 'fastify';
import { mountDialects, type Mount } from '../../dialects/mount.js';
import { ScanlineError } from '../../image/errors.js';
import { openCache } from '../../origin/caches/index.js';
import { Gate } from '../../origin/gate.js';
import { Originals } from '../../origin/originals.js';
import { Sources } from '../../origin/sources/index.js';
import type { Place } from '../../origin/sources/source.js';
import type { Network } from '../../origin/web/public-network.js';
import { parseOptions } from '../../query/pairs.js';
import { DELIVERY_PARAMETERS, INFO_PARAMETERS } from '../../query/parameters.js';
import { parseTarget, type Target } from '../../query/target.js';
import { runJob } from '../shared/plugin-jobs.js';
import { controllerFor, setContentType } from '../shared/replies.js';
import type { OpenSourceImage, OtherRoutes, Service, ServiceSettings } from '../shared/service.js';
import { Spool } from '../shared/spool.js';
import { cacheControlFor, secondsLeft, shortened } from './cache-control.js';
import { dialectRoutes } from './dialect-urls.js';
import { failureLog } from './failure-log.js';
import { HINT_HEADERS } from './client-hints.js';
import type { Wanted } from './image-request.js';
import { ImageRoute } from './image-route.js';
import { called, OwnUrls } from './own-urls.js';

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

async function forSetting<Value>(name: string, work: () => Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (cause) {
    throw new Error(`${name}: ${(cause as Error).message}`, { cause });
  }
}

/** Checks the settings that name a source, and gives the image that stands in for a missing one. */
async function fallbackOf(
  { fallback, defaultSource }: ServiceSettings,
  gate: Gate,
): Promise<Wanted['fallback']> {
  const locate = gate.admit({ kind: 'settings' });
  if (defaultSource !== undefined)
    await forSetting('SCANLINE_DEFAULT_SOURCE', () => locate({ name: `${defaultSource}/file` }));
  if (fallback === undefined) return undefined;
  return { place: await forSetting('SCANLINE_FALLBACK', () => locate({ name: fallback })), status: 200 };
}

export interface Origin {
  readonly gate: Gate;
  /** The dialects that are on, and their routes. */
  readonly mounts: readonly Mount[];
  readonly dialects: OtherRoutes;
  readonly openSourceImage: OpenSourceImage;
}

/** The routes for images by URL. They, the dialects and the uploads reach the sources only through one gate. */
export async function originRoutes(
  app: FastifyInstance,
  service: Service,
  network?: Network,
): Promise<Origin> {
  const { settings } = service;
  const warn = failureLog(app.log);
  const sources = await Sources.open({ ...settings, network });
  const originals = new Originals(settings, {
    newScratch: () => new Spool(service.spoolBudget),
    onCharge: (bytes) => service.pool.chargeBuffers(bytes),
    onFailure: ({ name }, { cause }) => warn('a source is failing', { source: name.split('/')[0], ...cause }),
  });
  const cache = await openCache(settings, (cause) => {
    service.metrics.cache.inc({ result: 'error' });
    warn('the result cache is failing, so results are made afresh', cause);
  });
  app.addHook('onClose', async () => {
    originals.close();
    cache?.close();
    await sources.close();
  });

  const { mounts, warnings } = await mountDialects(settings, process.env);
  for (const warning of warnings) app.log.warn(warning);
  const gate = new Gate(settings, sources, mounts);
  const defaults = {
    fallback: await fallbackOf(settings, gate),
    // HTTP dates have whole seconds, and an earlier process may have answered in this one.
    meantSince: 1000 * Math.floor(Date.now() / 1000 + 1),
  };
  const urls = new OwnUrls(service, gate, defaults);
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
  app.get('/v1/info/*', async (request, reply) => {
    const target = parseTarget(request.url);
    return answerInfo(service, originals, await urls.placeOf(target, request), target, reply);
  });

  async function* read(name: string, target: Target, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    const place = await gate.admit({ kind: 'upload', target })({ name });
    if (!gate.isOpen)
      secondsLeft(parseOptions(target.pairs.filter(called('expires')), DELIVERY_PARAMETERS).expires);
    yield* (await originals.open({ ...place, isSecond: true }, signal)).body;
  }
  return {
    gate,
    mounts,
    dialects: dialectRoutes(service, gate, images, { mounts, base: app.prefix.replace(/\/$/, ''), defaults }),
    openSourceImage: (name, target, signal) => (name.includes('/') ? read(name, target, signal) : undefined),
  };
}
