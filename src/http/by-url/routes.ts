import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { ScanlineError } from '../../image/errors.js';
import { normalSpelling } from '../../operations/arguments.js';
import { openCache } from '../../origin/caches/index.js';
import { Originals } from '../../origin/originals.js';
import { Sources } from '../../origin/sources/index.js';
import type { Place } from '../../origin/sources/source.js';
import { parseOptions } from '../../query/pairs.js';
import { DELIVERY_PARAMETERS, INFO_PARAMETERS } from '../../query/parameters.js';
import { checkSignature } from '../../query/signature.js';
import { parseTarget, type Target } from '../../query/target.js';
import { runJob } from '../shared/plugin-jobs.js';
import { readRecipe } from '../shared/recipes.js';
import { contentTypeOf, controllerFor } from '../shared/replies.js';
import type { OpenSourceImage, Service } from '../shared/service.js';
import { Spool } from '../shared/spool.js';
import { cacheControlFor, secondsLeft, shortened } from './cache-control.js';
import { failureLog } from './failure-log.js';
import type { Wanted } from './image-request.js';
import { ImageRoute } from './image-route.js';

const SOURCE_INFO_PARAMETERS = {
  ...INFO_PARAMETERS,
  s: DELIVERY_PARAMETERS.s,
  expires: DELIVERY_PARAMETERS.expires,
};

/** What the route's `*` stands for, decoded. It comes from the target that was checked, not from the router. */
function wildcardOf({ path }: Target, { routeOptions }: FastifyRequest): string {
  const before = (routeOptions.url ?? '').split('/').length - 2;
  try {
    return decodeURIComponent(path.replace(new RegExp(`^(?:/+[^/]+){${before}}/`), ''));
  } catch {
    throw new ScanlineError('invalid_request', 'The path of the URL is not validly percent-encoded.');
  }
}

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
  const cacheControl = cacheControlFor([version], settings.cacheControl);
  return reply
    .type(contentTypeOf(mime))
    .header('cache-control', left === undefined ? cacheControl : shortened(cacheControl, left))
    .send(Buffer.concat(chunks));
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
  const warn = failureLog(app.log);
  const sources = await Sources.open(settings);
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

  // HTTP dates have whole seconds, and an earlier process may have answered in this one.
  const startedAt = 1000 * Math.floor(Date.now() / 1000 + 1);

  function checkedPlace(target: Target, request: FastifyRequest): Place {
    if (settings.signingKeys.length > 0) checkSignature(target, settings.signingKeys);
    return sources.locate(wildcardOf(target, request));
  }

  function readImageUrl(target: Target, request: FastifyRequest): Wanted {
    if (settings.signingKeys.length > 0) checkSignature(target, settings.signingKeys);
    const { recipe, delivery } = readRecipe(service, target.pairs);
    const busters = target.pairs.filter(([name]) => normalSpelling(name) === 'v').map(([, value]) => value);
    return {
      recipe,
      places: [wildcardOf(target, request), ...recipe.inputs].map((name) => sources.locate(name)),
      cacheControl: settings.cacheControl,
      buster: busters.length > 0 ? busters.join() : undefined,
      download: delivery.download,
      expires: delivery.expires,
      meantSince: delivery.preset === undefined ? undefined : startedAt,
    };
  }

  const images = new ImageRoute(service, originals, cache);
  app.route({
    method: ['GET', 'HEAD'],
    url: '/v1/image/*',
    handler: (request, reply) => images.answer(reply, (target) => readImageUrl(target, request)),
  });
  app.get('/v1/info/*', (request, reply) => {
    const target = parseTarget(request.url);
    return answerInfo(service, originals, checkedPlace(target, request), target, reply);
  });

  async function* read(name: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    yield* (await originals.open(sources.locate(name), signal)).body;
  }
  if (settings.signingKeys.length > 0) return undefined;
  return (name, signal) => (name.includes('/') ? read(name, signal) : undefined);
}
