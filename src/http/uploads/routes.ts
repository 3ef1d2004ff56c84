import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { ByteSource } from '../../image/byte-reader.js';
import type { ArgumentSchemas } from '../../operations/operation.js';
import { ANIMATE_PARAMETERS, GRID_PARAMETERS } from '../../query/grid-and-animation.js';
import { isIgnored, parseOptions, type ValuesOf } from '../../query/pairs.js';
import { CARVE_PARAMETERS, INFO_PARAMETERS, parametersOf } from '../../query/parameters.js';
import { parseTarget, type Pairs } from '../../query/target.js';
import type { Task } from '../../workers/protocol.js';
import { negotiate } from '../shared/negotiate.js';
import { readRecipe } from '../shared/recipes.js';
import type { OpenSourceImage, Service } from '../shared/service.js';
import { checkApiKey } from './api-keys.js';
import { queryOfForm } from './form-query.js';
import { isMultipart } from './multipart.js';
import { OpenUploads } from './open-uploads.js';
import { UploadRequest, type Parts } from './upload-request.js';

const EXTRA_PARAMETERS = { transform: {}, grid: GRID_PARAMETERS, animate: ANIMATE_PARAMETERS };

/** The routes that take a body. Register them in a context of their own, as they replace its body parsers. */
export function uploadRoutes(
  app: FastifyInstance,
  service: Service,
  openSourceImage?: OpenSourceImage,
): void {
  const { catalog, settings } = service;
  const openUploads = new OpenUploads(service.pool, settings.maxMemory);
  const contentTypes = new WeakMap<FastifyRequest, string>();
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  app.addHook('onRequest', (request, _reply, done) => {
    checkApiKey(request.headers.authorization, settings.apiKeys);
    // The content decides what the body is, so not even a malformed type may make Fastify refuse it.
    contentTypes.set(request, request.headers['content-type'] ?? '');
    request.raw.headers['content-type'] = undefined;
    done();
  });

  /** `read` gets the URL's query, before the body is asked for. Without one, `work` gets nothing, and asks the form. */
  function route<Query>(
    name: string,
    read: (pairs: Pairs) => Query,
    work: (upload: UploadRequest, reply: FastifyReply, query?: Query) => Promise<FastifyReply>,
  ): void {
    async function handler(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
      const contentType = contentTypes.get(request) ?? '';
      const { pairs } = parseTarget(request.url);
      const query =
        isMultipart(contentType) && pairs.every(([key]) => isIgnored(key)) ? undefined : read(pairs);
      const upload = new UploadRequest(
        service,
        openUploads,
        reply,
        contentType,
        name === 'carve' ? 'maxCarveBytes' : 'maxBytes',
      );
      try {
        return await work(upload, reply, query);
      } catch (error) {
        upload.abort(error);
        throw upload.controller.reason;
      }
    }
    app.route({ method: ['POST', 'PUT'], url: `/v1/${name}`, handler });
  }

  function recipeRoute(kind: keyof typeof EXTRA_PARAMETERS): void {
    const extra = EXTRA_PARAMETERS[kind];
    const read = (pairs: Pairs): ReturnType<typeof readRecipe> => readRecipe(service, pairs, extra);
    route(kind, read, async (upload, reply, query) => {
      if (!query) await upload.parts([]);
      const { recipe, delivery } =
        query ?? read(queryOfForm(upload.fields, { ...parametersOf(catalog), ...extra }, catalog.operations));
      const common = { query: recipe.canonical, accepted: negotiate(recipe, reply) };
      const { input, parts }: { input?: ByteSource; parts?: Parts } =
        kind === 'transform'
          ? await upload.inputs(recipe.inputs)
          : { parts: await upload.parts(recipe.inputs) };
      const unnamed = [...(parts?.keys() ?? [])].filter((name) => !recipe.inputs.includes(name));
      const task: Task =
        kind === 'transform'
          ? { kind, ...common, duplex: delivery.duplex }
          : { kind, ...common, parts: unnamed };
      const openInput = (name: string): ByteSource | undefined =>
        parts?.get(name)?.() ??
        openSourceImage?.(name, parseTarget(reply.request.url), upload.controller.signal);
      // Only a job that is over knows whether it had to be lenient, and the header says so.
      const start = recipe.lenient ? 'when-complete' : delivery.duplex ? 'at-once' : 'after-upload';
      return upload.answer({ task, input, openInput, atHand: parts !== undefined }, start, {
        download: delivery.download,
        recipe,
      });
    });
  }

  /** These routes answer early or take disk images, so only a short form is read to its end for its fields. */
  function optionsRoute<Schemas extends ArgumentSchemas>(
    name: string,
    schemas: Schemas,
    answer: (upload: UploadRequest, input: ByteSource, options: ValuesOf<Schemas>) => Promise<FastifyReply>,
  ): void {
    const read = (pairs: Pairs): ValuesOf<Schemas> => parseOptions(pairs, schemas);
    route(name, read, async (upload, _reply, options) => {
      if (!options && upload.isShort) await upload.parts([]);
      const { input } = await upload.inputs();
      return answer(upload, input, options ?? read(queryOfForm(upload.fields, schemas)));
    });
  }

  for (const kind of ['transform', 'grid', 'animate'] as const) recipeRoute(kind);
  optionsRoute('info', INFO_PARAMETERS, (upload, input, { detail = 'header' }) =>
    upload.answer({ task: { kind: 'info', detail }, input }, 'at-once'),
  );
  optionsRoute('carve', CARVE_PARAMETERS, (upload, input, { duplex, download }) =>
    upload.answer({ task: { kind: 'carve' }, input }, duplex ? 'at-once' : 'after-upload', { download }),
  );
}
