import type { Dialect } from './dialect.js';

interface Entry {
  /** What the names of the peer's variables begin with. */
  readonly variables: readonly string[];
  load(): Promise<Dialect>;
}

/** Each is loaded only where it is switched on. */
export const DIALECTS: Readonly<Record<string, Entry>> = {
  imgproxy: { variables: ['IMGPROXY_'], load: async () => (await import('./imgproxy/index.js')).imgproxy },
  thumbor: { variables: ['THUMBOR_'], load: async () => (await import('./thumbor/index.js')).thumbor },
  imagor: {
    variables: ['IMAGOR_', 'HTTP_LOADER_', 'FILE_LOADER_', 'VIPS_'],
    load: async () => (await import('./imagor/index.js')).imagor,
  },
  nextjs: { variables: [], load: async () => (await import('./nextjs/index.js')).nextjs },
  imgix: { variables: ['IMGIX_'], load: async () => (await import('./imgix/index.js')).imgix },
  cloudflare: { variables: [], load: async () => (await import('./cloudflare/index.js')).cloudflare },
};
