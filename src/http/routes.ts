import type { FastifyInstance } from 'fastify';
import { quote, ScanlineError } from '../image/errors.js';
import { parseQuery } from '../query/parse.js';
import { ANIMATE_PARAMETERS, GRID_PARAMETERS } from '../query/grid-and-animation.js';
import { loadCatalog } from '../workers/plugins.js';
import { WorkerPool } from '../workers/pool.js';
import { Metrics } from './shared/metrics.js';
import { originRoutes } from './by-url/routes.js';
import { pageRoutes } from './pages/routes.js';
import { asScanlineError, sendProblem } from './shared/problems.js';
import type { Service, ServiceSettings } from './shared/service.js';
import { uploadRoutes } from './uploads/routes.js';

const EXPOSED_HEADERS = [
  'Cache-Status',
  'Content-Disposition',
  'Content-Range',
  'ETag',
  'Retry-After',
  'Scanline-Warning',
  'Server-Timing',
  'X-Request-Id',
];

export interface RouteOptions {
  readonly settings: ServiceSettings;
  /** Workers that were started earlier, while this module was loading. The routes close them. */
  readonly pool?: WorkerPool;
  /** False makes /readyz fail, so that a balancer sends no more. */
  readonly isReady?: () => boolean;
}

async function startService({ settings, pool: started }: RouteOptions): Promise<Service> {
  const catalog = await loadCatalog(settings.plugins);
  for (const [name, query] of Object.entries(settings.presets)) {
    try {
      parseQuery(query, { catalog, limits: settings, extra: { ...GRID_PARAMETERS, ...ANIMATE_PARAMETERS } });
    } catch (cause) {
      throw new Error(`SCANLINE_PRESETS: in ${quote(name)}: ${(cause as Error).message}`, { cause });
    }
  }
  const pool = started ?? new WorkerPool(settings);
  return {
    settings,
    catalog,
    pool,
    metrics: new Metrics(pool),
    spoolBudget: { maxBytes: settings.maxSpoolBytes, usedBytes: 0, memoryBytes: 0 },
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
      metrics.requests.inc({ route: request.routeOptions.url ?? 'unknown', status });
      metrics.stages.observe({ stage: 'total' }, ms / 1000);
      const line = {
        method: request.method,
        path: request.url.split('?')[0],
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
    return sendProblem(reply, error, settings.discardMs);
  });
  app.setNotFoundHandler(({ method, url }) => {
    throw new ScanlineError(
      'not_found',
      `There is no route ${method} ${quote(url.split('?')[0])}. To transform an image, POST it to /v1/transform.`,
    );
  });
}

/** All of Scanline's routes, with the workers behind them, which end when the app closes. */
export async function routes(app: FastifyInstance, options: RouteOptions): Promise<void> {
  const { settings, isReady = () => true } = options;
  const service = await startService(options);
  app.addHook('onClose', () => service.pool.close());
  observe(app, service);
  if (settings.corsOrigins.length > 0) {
    const origin = settings.corsOrigins.includes('*') ? '*' : [...settings.corsOrigins];
    await app.register((await import('@fastify/cors')).default, {
      origin,
      methods: ['GET', 'HEAD', 'POST', 'PUT'],
      exposedHeaders: EXPOSED_HEADERS,
      maxAge: 7200,
    });
  }

  app.get('/healthz', () => ({ status: 'ok' }));
  app.get('/readyz', () => {
    if (isReady()) return { status: 'ok' };
    throw new ScanlineError('overloaded', 'The service is shutting down.');
  });
  app.get('/metrics', async (_request, reply) =>
    reply.type(service.metrics.registry.contentType).send(await service.metrics.registry.metrics()),
  );
  pageRoutes(app, service);
  const openSourceImage = await originRoutes(app, service);
  await app.register(async (uploads) => uploadRoutes(uploads, service, openSourceImage));
}
