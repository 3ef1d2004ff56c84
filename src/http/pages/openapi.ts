import type { z } from 'zod';
import { isOffered, type Catalog } from '../../engine/catalog.js';
import { VERSION } from '../../engine/version.js';
import { describeArgument, isRequired } from '../../operations/arguments.js';
import type { ArgumentSchemas, Operation } from '../../operations/operation.js';
import { ANIMATE_PARAMETERS, GRID_PARAMETERS } from '../../query/grid-and-animation.js';
import {
  BY_URL_PARAMETERS,
  CARVE_PARAMETERS,
  DELIVERY_PARAMETERS,
  INFO_PARAMETERS,
  parametersOf,
} from '../../query/parameters.js';
import {
  CACHING_HEADERS,
  INFO_SCHEMA,
  PROBLEM_SCHEMA,
  problemResponses,
  RESULT_HEADERS,
} from './openapi-schemas.js';
import { allowedValues } from './wording.js';

const BINARY = { type: 'string', format: 'binary' };
const EXAMPLES: Readonly<Record<string, unknown>> = {
  w: 400,
  h: 300,
  bg: 'fff',
  ops: 'crop(10,10,200,200),resize(w=100)',
  q: 75,
  frames: '2-10',
  cell: '200x150',
};

const UPLOAD_ERRORS = [400, 401, 403, 404, 405, 408, 413, 415, 422, 431, 500, 501, 502, 503, 504];
const SOURCE_ERRORS = [400, 403, 404, 405, 413, 415, 422, 431, 500, 501, 502, 503, 504];

const ref = (kind: string, name: string | number): object => ({ $ref: `#/components/${kind}/${name}` });

function schemaOf(argument: z.ZodType): { description?: string; schema: object } {
  const { description, names, ...plain } = describeArgument(argument);
  // A string takes the names as it is.
  const mixed = names && plain.type !== 'string';
  return { description, schema: mixed ? { oneOf: [plain, { type: 'string', enum: names }] } : plain };
}

function parametersFor(schemas: ArgumentSchemas): Record<string, object> {
  return Object.fromEntries(
    Object.entries(schemas).map(([name, argument]) => [
      name,
      { name, in: 'query', ...schemaOf(argument), example: EXAMPLES[name] },
    ]),
  );
}

function argumentLine([name, argument]: [string, z.ZodType]): string {
  const described = describeArgument(argument);
  const fallback = described.default === undefined ? '' : `; default ${described.default}`;
  const need = isRequired(argument) ? '; required' : fallback;
  return `- \`${name}\` (${allowedValues(described)}${need}): ${described.description ?? ''}`;
}

/** The value is one string, so the arguments' own schemas go in `x-arguments`, in the order of their positions. */
function operationParameter({ name, summary, args, example = 'true' }: Operation): [string, object] {
  const entries = Object.entries(args);
  const parameter = { name, in: 'query', description: summary, schema: { type: 'string' }, example };
  if (entries.length === 0) return [name, parameter];
  const lead = 'Its arguments, by position or as `name=value`, with commas between them:';
  const description = [summary, '', lead, ...entries.map(argumentLine)].join('\n');
  const schemas = entries.map(([key, argument]) => ({
    name: key,
    required: isRequired(argument),
    schema: schemaOf(argument).schema,
  }));
  return [name, { ...parameter, description, 'x-arguments': schemas }];
}

function body(description: string, raw: boolean): object {
  const parts = { type: 'object', description, properties: { file: BINARY }, additionalProperties: BINARY };
  const bytes = {
    'application/octet-stream': {
      schema: { ...BINARY, description: 'The file itself, under any Content-Type or none.' },
    },
  };
  return { required: true, content: { ...(raw ? bytes : {}), 'multipart/form-data': { schema: parts } } };
}

function route(
  operationId: string,
  summary: string,
  success: object,
  errors: readonly number[],
  rest: object = {},
): object {
  const problems = Object.fromEntries(errors.map((status) => [status, ref('responses', `Problem${status}`)]));
  return {
    operationId,
    summary,
    security: 'requestBody' in rest ? [{}, { apiKey: [] }] : [],
    ...rest,
    responses: { ...success, ...problems },
  };
}

function pathsFor(recipe: readonly string[]): object {
  const refs = (...names: string[]): object[] => names.map((name) => ref('parameters', name));
  const image = { 200: ref('responses', 'Image') };
  const info = {
    200: {
      description: 'Facts about the image.',
      content: { 'application/json': { schema: ref('schemas', 'Info') } },
    },
  };
  const other = (description: string, type: string): object => ({
    200: {
      description,
      content: { [type]: { schema: type === 'application/json' ? { type: 'object' } : BINARY } },
    },
  });
  const upload = (id: string, summary: string, requestBody: object, extra: ArgumentSchemas = {}): object =>
    route(id, summary, image, UPLOAD_ERRORS, {
      parameters: refs(...Object.keys(extra), ...recipe),
      requestBody,
    });
  const postOrPut = (id: string, describe: (id: string) => object): object => ({
    post: describe(id),
    put: describe(`${id}ByPut`),
  });
  const inPath = (name: string, description: string, example: string): object => ({
    name,
    in: 'path',
    required: true,
    description,
    schema: { type: 'string' },
    example,
  });
  const place = [
    inPath('source', 'A name from `SCANLINE_SOURCES`.', 'photos'),
    inPath('path', 'The path of the file under it, slashes and all.', '2026/cat.jpg'),
  ];
  const conditional = {
    200: ref('responses', 'CacheableImage'),
    206: { description: 'The range that was asked for.' },
    304: { description: 'The copy that the client has is current.' },
    412: ref('responses', 'Problem412'),
    416: ref('responses', 'Problem416'),
  };
  const fromSource = (id: string): object =>
    route(id, 'Transform a file of a configured source', conditional, SOURCE_ERRORS, {
      parameters: [...place, ...refs(...recipe, 'raw')],
    });
  const fromUrl = (id: string): object =>
    route(id, 'Transform the image at a URL', conditional, SOURCE_ERRORS, {
      parameters: refs('url', ...recipe, 'raw'),
    });
  const firstPart = body('The first file part is read.', true);
  return {
    '/v1/transform': postOrPut('transform', (id) =>
      upload(
        id,
        'Transform an uploaded image',
        body('The image is the first file part that no operation names.', true),
      ),
    ),
    '/v1/info': postOrPut('info', (id) =>
      route(id, 'Read the facts of an uploaded image', info, UPLOAD_ERRORS, {
        parameters: refs(...Object.keys(INFO_PARAMETERS)),
        requestBody: firstPart,
      }),
    ),
    '/v1/image/{source}/{path}': { get: fromSource('getImage'), head: fromSource('headImage') },
    '/v1/fetch': { get: fromUrl('fetchImage'), head: fromUrl('headFetchedImage') },
    '/v1/info/{source}/{path}': {
      get: route('getInfo', 'Read the facts of a file of a configured source', info, SOURCE_ERRORS, {
        parameters: [...place, ...refs('detail', 's', 'expires')],
      }),
    },
    '/v1/grid': postOrPut('grid', (id) =>
      upload(
        id,
        'Lay images out on one sheet',
        body('The images, in row-major order.', false),
        GRID_PARAMETERS,
      ),
    ),
    '/v1/animate': postOrPut('animate', (id) =>
      upload(id, 'Make an animation from frames', body('The frames, in order.', false), ANIMATE_PARAMETERS),
    ),
    '/v1/carve': postOrPut('carve', (id) =>
      route(
        id,
        'Recover the JPEGs from a disk image',
        other('`000.jpg`, `001.jpg`, ..., then `manifest.json`.', 'application/x-tar'),
        UPLOAD_ERRORS,
        { parameters: refs(...Object.keys(CARVE_PARAMETERS)), requestBody: firstPart },
      ),
    ),
    '/healthz': { get: route('health', 'Liveness', other('The process is up.', 'application/json'), [400]) },
    '/readyz': {
      get: route('ready', 'Readiness', other('It takes new work.', 'application/json'), [400, 503]),
    },
    '/metrics': {
      get: route('metrics', 'Prometheus metrics', other('The text exposition format.', 'text/plain'), [400]),
    },
    '/openapi.yaml': {
      get: route(
        'openapi',
        'This document',
        other('With the operations and formats of plugins.', 'application/yaml'),
        [400],
      ),
    },
  };
}

/** The API as OpenAPI 3.0, from the same schemas and tables that check a query. */
export function openApiDocument(catalog: Catalog): object {
  const recipe = {
    ...parametersFor(parametersOf(catalog)),
    ...Object.fromEntries(catalog.operations.map(operationParameter)),
  };
  const others = parametersFor({
    ...GRID_PARAMETERS,
    ...ANIMATE_PARAMETERS,
    ...INFO_PARAMETERS,
    ...BY_URL_PARAMETERS,
    ...DELIVERY_PARAMETERS,
  });
  const images = catalog.formats.filter(isOffered).map(({ mime }) => [mime, { schema: BINARY }] as const);
  const result = { description: 'The result.', content: Object.fromEntries(images) };
  const readable = catalog.formats.filter((format) => format.open !== undefined).map(({ name }) => name);
  return {
    openapi: '3.0.3',
    info: {
      title: 'Scanline',
      version: VERSION,
      license: { name: 'MIT', url: 'https://opensource.org/license/mit' },
      description: `Transforms an image while it is still arriving. The order of query parameters never matters; order lives in \`ops\`. An input is known by its content, and may be ${readable.join(', ')}.`,
    },
    servers: [{ url: '.', description: 'The service that this document came from.' }],
    paths: pathsFor(Object.keys(recipe)),
    components: {
      securitySchemes: {
        apiKey: {
          type: 'http',
          scheme: 'bearer',
          description: 'Needed for uploads if `SCANLINE_API_KEYS` is set.',
        },
      },
      parameters: { ...recipe, ...others },
      responses: {
        Image: { ...result, headers: RESULT_HEADERS },
        CacheableImage: { ...result, headers: { ...RESULT_HEADERS, ...CACHING_HEADERS } },
        ...problemResponses(),
      },
      schemas: { Info: INFO_SCHEMA, Problem: PROBLEM_SCHEMA },
    },
  };
}

export async function openApiYaml(catalog: Catalog): Promise<string> {
  return (await import('yaml')).stringify(openApiDocument(catalog), {
    aliasDuplicateObjects: false,
    lineWidth: 0,
  });
}
