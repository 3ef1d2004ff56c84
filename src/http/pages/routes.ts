import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { FastifyInstance } from 'fastify';
import type { Catalog } from '../../engine/catalog.js';
import { describeArgument } from '../../operations/arguments.js';
import type { ArgumentSchemas } from '../../operations/operation.js';
import { argumentTexts } from '../../query/calls.js';
import { DELIVERY_PARAMETERS, parametersOf, RESIZE_PARAMETERS } from '../../query/parameters.js';
import { openApiDocument, openApiYaml } from './openapi.js';
import type { Service } from '../shared/service.js';

const ROOT = new URL('../../../', import.meta.url);

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.jpg': 'image/jpeg',
  '.png': 'image/png',
};

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "img-src 'self' blob:",
  'media-src blob:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** The playground has controls of its own for these, or no use for them. */
const NOT_OPTIONS = [...Object.keys({ ...RESIZE_PARAMETERS, ...DELIVERY_PARAMETERS }), 'dpr', 'ops', 'audio'];

function describeAll(schemas: ArgumentSchemas, except: readonly string[] = []): object {
  const kept = Object.entries(schemas).filter(([name]) => !except.includes(name));
  return Object.fromEntries(kept.map(([name, schema]) => [name, describeArgument(schema)]));
}

/** What the playground makes its controls from. */
function describeCatalog(catalog: Catalog): object {
  return {
    operations: catalog.operations.map((operation) => ({
      name: operation.name,
      summary: operation.summary,
      args: describeAll(operation.args),
      example: Object.fromEntries(argumentTexts(operation, operation.example ?? '')),
    })),
    options: describeAll(parametersOf(catalog), NOT_OPTIONS),
    extensions: Object.fromEntries(
      catalog.formats.map(({ mime, name, extension = name }) => [mime, extension]).reverse() as [
        string,
        string,
      ][],
    ),
  };
}

/** The OpenAPI document, its viewer and the playground. */
export function pageRoutes(app: FastifyInstance, { catalog, settings }: Service): void {
  const serve = (url: string, path: string): void => {
    app.get(url, { prefixTrailingSlash: 'slash' }, async (_request, reply) =>
      reply
        .type(TYPES[extname(path)])
        .header('content-security-policy', POLICY)
        .send(await readFile(new URL(path, ROOT))),
    );
  };
  let yaml: Promise<string> | undefined;
  app.get('/openapi.yaml', async (_request, reply) =>
    reply.type('application/yaml').send(await (yaml ??= openApiYaml(catalog))),
  );
  app.get('/playground/openapi.json', () => openApiDocument(catalog));
  serve('/docs', 'dist/playground/docs.html');
  for (const folder of ['dist/playground', 'samples']) {
    const assets = readdirSync(new URL(folder, ROOT)).filter(
      (name) => Object.hasOwn(TYPES, extname(name)) && !name.endsWith('.html'),
    );
    for (const name of assets) serve(`/playground/${name}`, `${folder}/${name}`);
  }
  if (!settings.playground) return;
  serve('/', 'dist/playground/index.html');
  app.get('/playground/catalog.json', () => describeCatalog(catalog));
}
