import type { FastifyInstance } from 'fastify';

const EXPOSED_HEADERS = [
  'Cache-Status',
  'Content-Disposition',
  'Content-Range',
  'ETag',
  'Retry-After',
  'Scanline-Fallback',
  'Scanline-Warning',
  'Server-Timing',
  'X-Request-Id',
];

export async function allowOrigins(app: FastifyInstance, origins: readonly string[]): Promise<void> {
  if (origins.length === 0) return;
  await app.register((await import('@fastify/cors')).default, {
    origin: origins.includes('*') ? '*' : [...origins],
    methods: ['GET', 'HEAD', 'POST', 'PUT'],
    exposedHeaders: EXPOSED_HEADERS,
    maxAge: 7200,
    // The plugin's own refusal would be plain text.
    strictPreflight: false,
  });
}

/** For an error that comes before any hook. */
export function corsHeaders(origins: readonly string[], origin?: string): Record<string, string> {
  const allowed = origins.includes('*') ? '*' : origins.find((listed) => listed === origin);
  if (!allowed) return {};
  return {
    'access-control-allow-origin': allowed,
    'access-control-expose-headers': EXPOSED_HEADERS.join(', '),
    ...(allowed !== '*' && { vary: 'Origin' }),
  };
}
