import { quote, ScanlineError } from '../../image/errors.js';
import { folderSource } from './folder.js';
import { missing, type Place, type Source } from './source.js';

export type Sources = ReadonlyMap<string, Source>;

/** Some servers and file systems take a backslash for a slash. */
const BAD_SEGMENT = /^\.{0,2}$|[\\\p{Cc}\p{Cs}]/u;

async function openInputImage(url: URL, timeoutMs: number): Promise<Source> {
  if (url.protocol === 'file:') return folderSource(url);
  if (url.protocol === 's3:') return (await import('./s3.js')).s3Source(url, timeoutMs);
  return (await import('./web.js')).webSource(url, timeoutMs);
}

export async function openSources(
  urls: Readonly<Record<string, string>>,
  timeoutMs: number,
): Promise<Sources> {
  const sources = new Map<string, Source>();
  for (const [name, url] of Object.entries(urls)) {
    try {
      sources.set(name, await openInputImage(new URL(url), timeoutMs));
    } catch (cause) {
      throw new Error(`SCANLINE_SOURCES: in ${quote(name)}: ${(cause as Error).message}.`, { cause });
    }
  }
  return sources;
}

/** Finds `source/path`, which has been percent-decoded already and never is again. */
export function locate(sources: Sources, name: string): Place {
  const [first, ...segments] = name.split('/');
  const source = sources.get(first);
  if (!source) {
    throw new ScanlineError(
      'not_found',
      `There is no source ${quote(first)}. Name a file as source/path, with a source from SCANLINE_SOURCES.`,
    );
  }
  if (segments.length === 0 || segments.some((segment) => BAD_SEGMENT.test(segment))) throw missing(name);
  return { name, path: segments.join('/'), source };
}
