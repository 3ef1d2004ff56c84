import type { FastifyInstance, FastifyRequest } from 'fastify';
import { formatCalled } from '../engine/catalog.js';
import { quote, ScanlineError } from '../image/errors.js';
import type { Network } from '../origin/web/public-network.js';
import { parseQuery } from '../query/parse.js';
import { ANIMATE_PARAMETERS, GRID_PARAMETERS } from '../query/grid-and-animation.js';
import { BY_URL_PARAMETERS } from '../query/parameters.js';
import { RecentQueries } from '../query/recent.js';
import { parseTarget } from '../query/target.js';
import { loadCatalog } from '../workers/plugins.js';
import { WorkerPool } from '../workers/pool.js';
import { allowOrigins } from './shared/cors.js';
import { Metrics } from './shared/metrics.js';
import { originRoutes, type Origin } from './by-url/routes.js';
import { pageRoutes } from './pages/routes.js';
import { asScanlineError, sendProblem } from './shared/problems.js';
import type { OtherRoutes, Service, ServiceSettings } from './shared/service.js';
import type { Shutdown } from './shutdown.js';
import { uploadRoutes } from './uploads/routes.js';

/** Spools keep a share of `MAX_MEMORY` in memory between them, up to a bound. */
const SPOOL_MEMORY = { share: 1 / 16, mostBytes: 48 << 20 };

const METHODS = ['GET', 'HEAD', 'POST', 'PUT'] as const;

/** These answer to the end. */
const PROBES = /\/(healthz|readyz|metrics)$/;

const shuttingDown = (): ScanlineError => new ScanlineError('overloaded', 'The service is shutting down.');

const dialectOf = new WeakMap<FastifyRequest, ReturnType<OtherRoutes>>();

export interface RouteOptions {
  readonly settings: ServiceSettings;
  /** Workers that were started earlier, while this module was loading. The routes close them. */
  readonly pool?: WorkerPool;
  /** For the URLs that a wildcard allows, in place of the system's resolver and sockets. */
  readonly network?: Network;
  readonly shutdown?: Pick<Shutdown, 'phase'>;
}

async function startService({ settings, pool: started }: RouteOptions): Promise<Service> {
  const catalog = await loadCatalog(settings.plugins);
  for (const [name, query] of Object.entries(settings.presets)) {
    try {
      parseQuery(query, {
        catalog,
        limits: settings,
        extra: { ...GRID_PARAMETERS, ...ANIMATE_PARAMETERS, raw: BY_URL_PARAMETERS.raw },
      });
    } catch (cause) {
      throw new Error(`SCANLINE_PRESETS: in ${quote(name)}: ${(cause as Error).message}`, { cause });
    }
  }
  const unknown = settings.inputFormats.find((name) => !formatCalled(name, catalog)?.open);
  if (unknown) throw new Error(`SCANLINE_INPUT_FORMATS: ${quote(unknown)} is not a format that is read.`);
  const pool = started ?? new WorkerPool(settings);
  return {
    settings,
    catalog,
    queries: new RecentQueries(),
    pool,
    metrics: new Metrics(pool),
    spoolBudget: {
      maxMemoryBytes: Math.min(SPOOL_MEMORY.share * settings.maxMemory, SPOOL_MEMORY.mostBytes),
      memoryBytes: 0,
      newDiskGrant: () => pool.newDiskGrant(),
    },
  };
}

/** Errors as problems, and one log line and count for each request. The query is never logged: it may hold a signature. */
function observe(app: FastifyInstance, { settings, metrics }: Service): void {
  const errors = new WeakMap<object, ScanlineError>();
  app.addHook('onRequest', (request, reply, done) => {
    const start = performance.now();
    reply.header('x-request-id', request.id).header('x-content-type-options', 'nosniff');
    reply.raw.on('close', () => {
      const error = errors.get(request);
      const status =
        reply.raw.writableEnded || error?.code === 'upload_timeout' || (error && reply.raw.headersSent)
          ? reply.statusCode
          : 'aborted';
      const ms = performance.now() - start;
      metrics.requests.inc({
        route: request.routeOptions.url ?? dialectOf.get(request)?.name ?? 'unknown',
        status,
      });
      metrics.stages.observe({ stage: 'total' }, ms / 1000);
      const line = {
        method: request.method,
        // A dialect's path holds its signature.
        path: dialectOf.has(request) ? `(${dialectOf.get(request)?.name})` : request.url.split('?', 1)[0],
        status,
        code: error?.code,
        ms: Math.round(ms),
      };
      if (error?.code === 'internal') request.log.error({ ...line, err: error.cause }, 'request');
      else request.log.info(line, 'request');
    });
    done();
  });
  app.setErrorHandler((thrown, request, reply) => {
    if (reply.raw.destroyed) return reply.hijack();
    const error = asScanlineError(thrown);
    errors.set(request, error);
    metrics.errors.inc({ code: error.code });
    return sendProblem(reply, error, settings, dialectOf.get(request)?.refuse(error, request));
  });
}

/** A path that no route of ours has is a dialect's, or else an error. */
function answerOthers(app: FastifyInstance, dialects: OtherRoutes): void {
  app.setNotFoundHandler((request, reply) => {
    const { method, url } = request;
    const { path } = parseTarget(url);
    const own = METHODS.filter((other) => app.findRoute({ method: other, url: path }));
    const dialect = own.length === 0 ? dialects(path) : undefined;
    const allowed = dialect ? ['GET', 'HEAD'] : own;
    if (dialect && allowed.includes(method)) {
      dialectOf.set(request, dialect);
      return dialect.answer(reply.code(200));
    }
    if (allowed.length > 0) {
      reply.header('allow', allowed.join(', '));
      throw new ScanlineError(
        'method_not_allowed',
        `The route ${quote(path)} takes ${allowed.join(', ')}, not ${method}.`,
      );
    }
    throw new ScanlineError(
      'not_found',
      `There is no route ${method} ${quote(path)}. To transform an image, POST it to /v1/transform.`,
    );
  });
}

/** All of Scanline's routes, with the workers behind them, which end when the app closes. */
export async function routes(app: FastifyInstance, options: RouteOptions): Promise<Origin> {
  const { settings, shutdown } = options;
  const service = await startService(options);
  app.addHook('onClose', () => service.pool.close());
  observe(app, service);
  await allowOrigins(app, settings.corsOrigins);
  app.addHook('onRequest', (request, _reply, done) => {
    const { raw } = request;
    if (raw.httpVersion === '1.1' && raw.headers.host === undefined)
      throw new ScanlineError('invalid_request', 'The request has no Host header.');
    done(
      shutdown?.phase === 'draining' && !PROBES.test(request.routeOptions.url ?? '')
        ? shuttingDown()
        : undefined,
    );
  });

  app.get('/healthz', () => ({ status: 'ok' }));
  app.get('/readyz', () => {
    if (shutdown && shutdown.phase !== 'ready') throw shuttingDown();
    return { status: 'ok' };
  });
  app.get('/metrics', async (_request, reply) =>
    reply.type(service.metrics.registry.contentType).send(await service.metrics.registry.metrics()),
  );
  const origin = await originRoutes(app, service, options.network);
  pageRoutes(app, service, origin.gate);
  answerOthers(app, origin.dialects);
  await app.register(async (uploads) => uploadRoutes(uploads, service, origin.openSourceImage));
  return origin;
}
