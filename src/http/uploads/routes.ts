import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { ByteSource } from '../../image/byte-reader.js';
import { ANIMATE_PARAMETERS, GRID_PARAMETERS } from '../../query/grid-and-animation.js';
import { parseOptions } from '../../query/pairs.js';
import { CARVE_PARAMETERS, INFO_PARAMETERS } from '../../query/parameters.js';
import { parseTarget } from '../../query/target.js';
import type { Task } from '../../workers/protocol.js';
import { checkApiKey } from './api-keys.js';
import { UploadRequest, type Parts } from './upload-request.js';
import { negotiate } from '../shared/negotiate.js';
import { readRecipe } from '../shared/recipes.js';
import { type OpenSourceImage, type Service } from '../shared/service.js';

const EXTRA_PARAMETERS = { transform: {}, grid: GRID_PARAMETERS, animate: ANIMATE_PARAMETERS };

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

  async function withUpload(
    reply: FastifyReply,
    work: (upload: UploadRequest) => Promise<FastifyReply>,
    limit?: 'maxCarveBytes',
  ): Promise<FastifyReply> {
    const upload = new UploadRequest(service, reply, contentTypes.get(reply.request) ?? '', limit);
    try {
      return await work(upload);
    } catch (error) {
      upload.abort(error);
      throw upload.signal.reason;
    }
  }

  const recipeHandler =
    (kind: keyof typeof EXTRA_PARAMETERS) => (request: FastifyRequest, reply: FastifyReply) => {
      const { recipe, delivery } = readRecipe(
        service,
        parseTarget(request.url).pairs,
        EXTRA_PARAMETERS[kind],
      );
      const common = { query: recipe.canonical, accepted: negotiate(recipe, reply) };
      // Only a job that is over knows whether it had to be lenient, and the header says so.
      const start = recipe.lenient ? 'when-complete' : delivery.duplex ? 'at-once' : 'after-upload';
      return withUpload(reply, async (upload) => {
        const { input, parts }: { input?: ByteSource; parts?: Parts } =
          kind === 'transform'
            ? await upload.inputs(recipe.inputs)
            : { parts: await upload.parts(recipe.inputs) };
        const unnamed = [...(parts?.keys() ?? [])].filter((name) => !recipe.inputs.includes(name));
        const task: Task = kind === 'transform' ? { kind, ...common } : { kind, ...common, parts: unnamed };
        const openInput = (name: string): ByteSource | undefined =>
          parts?.get(name)?.() ?? openSourceImage?.(name, upload.signal);
        return upload.answer({ task, input, openInput, atHand: parts !== undefined }, start, {
          download: delivery.download,
          recipe,
        });
      });
    };

  app.route({ method: ['POST', 'PUT'], url: '/v1/transform', handler: recipeHandler('transform') });
  app.post('/v1/grid', recipeHandler('grid'));
  app.post('/v1/animate', recipeHandler('animate'));

  app.post('/v1/info', (request, reply) => {
    const { detail = 'header' } = parseOptions(parseTarget(request.url).pairs, INFO_PARAMETERS);
    return withUpload(reply, async (upload) =>
      upload.answer({ task: { kind: 'info', detail }, ...(await upload.inputs()) }, 'at-once'),
    );
  });

  app.post('/v1/carve', (request, reply) => {
    const { duplex, download } = parseOptions(parseTarget(request.url).pairs, CARVE_PARAMETERS);
    const start = duplex ? 'at-once' : 'after-upload';
    return withUpload(
      reply,
      async (upload) =>
        upload.answer({ task: { kind: 'carve' }, ...(await upload.inputs()) }, start, { download }),
      'maxCarveBytes',
    );
  });
}
