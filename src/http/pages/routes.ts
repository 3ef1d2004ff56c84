import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { FastifyInstance } from 'fastify';
import type { Gate } from '../../origin/gate.js';
import { parseTarget } from '../../query/target.js';
import type { Service } from '../shared/service.js';
import { accessFor } from './access.js';
import type { Pictures } from './pictures.js';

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

/** The OpenAPI document, the reference and the playground. What they need is loaded on first use. */
export function pageRoutes(app: FastifyInstance, service: Service, gate: Gate): void {
  const { catalog, settings } = service;
  const serve = (url: string, path: string): void => {
    app.get(url, { prefixTrailingSlash: 'slash' }, async (_request, reply) =>
      reply
        .type(TYPES[extname(path)])
        .header('content-security-policy', POLICY)
        .send(await readFile(new URL(path, ROOT))),
    );
  };
  for (const folder of ['dist/playground', 'samples']) {
    const assets = readdirSync(new URL(folder, ROOT)).filter(
      (name) => Object.hasOwn(TYPES, extname(name)) && !name.endsWith('.html'),
    );
    for (const name of assets) serve(`/playground/${name}`, `${folder}/${name}`);
  }

  let yaml: Promise<string> | undefined;
  app.get('/openapi.yaml', async (_request, reply) => {
    yaml ??= import('./openapi.js').then(({ openApiYaml }) => openApiYaml(catalog));
    return reply.type('application/yaml').send(await yaml);
  });
  serve('/docs', 'dist/playground/docs.html');
  app.get('/playground/openapi.json', async () => (await import('./openapi.js')).openApiDocument(catalog));
  app.get('/playground/catalog.json', async () => (await import('./catalog-data.js')).catalogData(service));
  let pictures: Promise<Pictures> | undefined;
  app.get<{ Params: { name: string; side: string } }>(
    '/playground/pictures/:name/:side',
    async ({ params }, reply) => {
      pictures ??= import('./pictures.js').then(({ Pictures }) => new Pictures(service));
      const picture = await (await pictures).of(params.name, params.side);
      return reply.type('image/webp').header('cache-control', 'public, max-age=3600').send(picture);
    },
  );

  if (!settings.playground) return;
  serve('/', 'dist/playground/index.html');
  app.get('/playground/access.json', ({ headers }, reply) =>
    reply.header('cache-control', 'no-store').send(accessFor(headers.authorization, settings, gate)),
  );
  app.get('/playground/recipe.json', async ({ url }) =>
    (await import('./editable-recipe.js')).editableRecipe(parseTarget(url).pairs, catalog),
  );
}
