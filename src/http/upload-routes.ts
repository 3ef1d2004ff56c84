import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Recipe } from '../engine/recipe.js';
import type { ByteSource } from '../image/byte-reader.js';
import { choiceArgument } from '../operations/arguments.js';
import { ANIMATE_PARAMETERS, GRID_PARAMETERS } from '../query/assembly.js';
import { parseOptions } from '../query/pairs.js';
import { DELIVERY_PARAMETERS } from '../query/parameters.js';
import type { Task } from '../workers/protocol.js';
import { checkApiKey } from './auth.js';
import { Exchange, type Parts } from './exchange.js';
import { acceptedFormats } from './negotiate.js';
import { readRecipe } from './recipes.js';
import { queryOf, type OpenSourceImage, type Service } from './service.js';

export const INFO_PARAMETERS = {
  detail: choiceArgument(['header', 'full']).describe(
    'full reads to the end, and adds frames, loop, delays, exif and trailing text.',
  ),
};
export const CARVE_PARAMETERS = {
  duplex: DELIVERY_PARAMETERS.duplex,
  download: DELIVERY_PARAMETERS.download,
};

const EXTRA_PARAMETERS = { transform: {}, grid: GRID_PARAMETERS, animate: ANIMATE_PARAMETERS };

/** The formats that the client takes, if the recipe leaves the choice to it. */
export function negotiate({ format }: Recipe, reply: FastifyReply): string[] {
  if (format !== 'auto') return [];
  const others = reply.getHeader('vary');
  reply.header('vary', others ? `${String(others)}, Accept` : 'Accept');
  return acceptedFormats(reply.request.headers.accept);
}

/** The routes that take a body. Register them in a context of their own, as they replace its body parsers. */
export function uploadRoutes(
  app: FastifyInstance,
  service: Service,
  openSourceImage?: OpenSourceImage,
): void {
  const contentTypes = new WeakMap<FastifyRequest, string>();
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  app.addHook('onRequest', (request, _reply, done) => {
    checkApiKey(request.headers.authorization, service.settings.apiKeys);
    // The content decides what the body is, so not even a malformed type may make Fastify refuse it.
    contentTypes.set(request, request.headers['content-type'] ?? '');
    delete request.raw.headers['content-type'];
    done();
  });

  async function withExchange(
    reply: FastifyReply,
    work: (exchange: Exchange) => Promise<FastifyReply>,
    limit?: 'maxCarveBytes',
  ): Promise<FastifyReply> {
    const exchange = new Exchange(service, reply, contentTypes.get(reply.request) ?? '', limit);
    try {
      return await work(exchange);
    } catch (error) {
      exchange.abort(error);
      throw exchange.signal.reason;
    }
  }

  const recipeHandler =
    (kind: keyof typeof EXTRA_PARAMETERS) => (request: FastifyRequest, reply: FastifyReply) => {
      const { recipe, delivery } = readRecipe(service, queryOf(request), EXTRA_PARAMETERS[kind]);
      const common = { query: recipe.canonical, accepted: negotiate(recipe, reply) };
      // Only a job that is over knows whether it had to be lenient, and the header says so.
      const start = recipe.lenient ? 'when-complete' : delivery.duplex ? 'at-once' : 'after-upload';
      return withExchange(reply, async (exchange) => {
        const { input, parts }: { input?: ByteSource; parts?: Parts } =
          kind === 'transform'
            ? await exchange.inputs(recipe.inputs)
            : { parts: await exchange.parts(recipe.inputs) };
        const unnamed = [...(parts?.keys() ?? [])].filter((name) => !recipe.inputs.includes(name));
        const task: Task = kind === 'transform' ? { kind, ...common } : { kind, ...common, parts: unnamed };
        const openInput = (name: string): ByteSource | undefined =>
          parts?.get(name)?.() ?? openSourceImage?.(name, exchange.signal);
        return exchange.answer({ task, input, openInput, atHand: parts !== undefined }, start, {
          download: delivery.download,
          recipe,
        });
      });
    };

  app.route({ method: ['POST', 'PUT'], url: '/v1/transform', handler: recipeHandler('transform') });
  app.post('/v1/grid', recipeHandler('grid'));
  app.post('/v1/animate', recipeHandler('animate'));

  app.post('/v1/info', (request, reply) => {
    const { detail = 'header' } = parseOptions(queryOf(request), INFO_PARAMETERS);
    return withExchange(reply, async (exchange) =>
      exchange.answer({ task: { kind: 'info', detail }, ...(await exchange.inputs()) }, 'at-once'),
    );
  });

  app.post('/v1/carve', (request, reply) => {
    const { duplex, download } = parseOptions(queryOf(request), CARVE_PARAMETERS);
    const start = duplex ? 'at-once' : 'after-upload';
    return withExchange(
      reply,
      async (exchange) =>
        exchange.answer({ task: { kind: 'carve' }, ...(await exchange.inputs()) }, start, { download }),
      'maxCarveBytes',
    );
  });
}
