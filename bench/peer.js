// The service to beat: plain Fastify and sharp at its defaults, with its cache off.
// Its routes take the few parameters that the workloads use.
import { readFileSync } from 'node:fs';
import Fastify from 'fastify';
import sharp from 'sharp';

sharp.cache(false);

const app = Fastify({ bodyLimit: 2 ** 30 });
app.addContentTypeParser('*', { parseAs: 'buffer' }, (request, body, done) => done(null, body));

const logo = readFileSync(new URL('../samples/logo.png', import.meta.url));
const optional = (text) => (text === undefined ? undefined : Number(text));

app.post('/v1/transform', async ({ body, query }, reply) => {
  let image = sharp(body, { autoOrient: true, animated: Boolean(query.animated) });
  if (query.linear) image = image.pipelineColourspace('scrgb');
  if (query.w)
    image = image.resize(Number(query.w), optional(query.h), {
      fit: query.fit ?? 'inside',
      position: query.gravity === 'smart' ? 'attention' : undefined,
      withoutEnlargement: !query.fit && !query.enlarge,
    });
  if (query.blur) image = image.blur(Number(query.blur));
  if (query.sharpen) image = image.sharpen({ sigma: Number(query.sharpen) });
  if (query.composite) image = image.composite([{ input: logo, gravity: 'southeast' }]);
  image = image.toFormat(query.format, {
    // Given a quality, sharp would make a PNG a palette PNG.
    ...(query.q && query.format !== 'png' && { quality: Number(query.q) }),
    ...(query.effort && { effort: Number(query.effort) }),
    ...(query.subsampling && { chromaSubsampling: [...query.subsampling].join(':') }),
    ...(query.lossless && { lossless: true }),
    ...(query.mozjpeg && { mozjpeg: true }),
  });
  return reply.type(`image/${query.format}`).send(await image.toBuffer());
});

// The yardstick for a cache hit: a route that only sends the bytes that it was last given.
let kept;
app.put('/bare', async ({ body }) => void (kept = body));
app.get('/bare', (request, reply) => void reply.type('image/jpeg').send(kept));

app.get('/healthz', async () => ({}));

await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT) });
