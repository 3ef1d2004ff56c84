import { quote, ScanlineError } from '../../image/errors.js';
import { decodePercent } from '../../query/target.js';
import type { S3Settings } from '../s3/signer.js';
import type { WebSettings } from '../web/client.js';
import type { Headers } from '../web/site.js';
import { folderSource } from './folder.js';
import { missing, type Source, type SourceFile } from './source.js';
import type { WebSources } from './web.js';

/** Some servers and file systems take a backslash for a slash. */
const BAD_SEGMENT = /^\.{0,2}$|[\\\p{Cc}\p{Cs}]/u;

export interface SourceSettings extends WebSettings, S3Settings {
  readonly sources: Readonly<Record<string, string>>;
  readonly sourceHeaders: Readonly<Record<string, Headers>>;
}

/** A file of a source, unless its path could leave that. */
export function fileIn(source: Source, path: string, name: string): SourceFile {
  if (path.split('/').some((segment) => BAD_SEGMENT.test(segment))) throw missing(name);
  return { name, path, source };
}

/** The configured sources, by name. HTTP is loaded only if one of them needs it. */
export class Sources {
  private readonly byName = new Map<string, Source>();
  /** Decoded, and with their last slash. */
  private readonly bases: { readonly name: string; readonly base: string; readonly source: Source }[] = [];
  private webSources?: Promise<WebSources>;

  private constructor(private readonly settings: SourceSettings) {}

  static async open(settings: SourceSettings): Promise<Sources> {
    const stray = Object.keys(settings.sourceHeaders).find((name) => !Object.hasOwn(settings.sources, name));
    if (stray !== undefined) throw new Error(`SCANLINE_SOURCE_HEADERS: there is no source ${quote(stray)}.`);
    const sources = new Sources(settings);
    for (const [name, url] of Object.entries(settings.sources)) {
      try {
        sources.byName.set(name, await sources.openSource(name, new URL(url), settings.sourceHeaders[name]));
      } catch (cause) {
        throw new Error(`SCANLINE_SOURCES: in ${quote(name)}: ${(cause as Error).message}.`, { cause });
      }
    }
    return sources;
  }

  web(): Promise<WebSources> {
    return (this.webSources ??= import('./web.js').then(({ WebSources }) => new WebSources(this.settings)));
  }

  named(name: string): Source | undefined {
    return this.byName.get(name);
  }

  /** Finds `source/path`, which has been percent-decoded already and never is again. */
  locate(name: string): SourceFile {
    const [first, ...segments] = name.split('/');
    const source = this.byName.get(first);
    if (!source) {
      throw new ScanlineError(
        'not_found',
        `There is no source ${quote(first)}. Name a file as source/path, with a source from SCANLINE_SOURCES.`,
      );
    }
    return fileIn(source, segments.join('/'), name);
  }

  /** The file that a normalised URL names, if it lies in a source that `accepts`. The one with the longest base has it. */
  at(url: URL, accepts: (source: Source) => boolean = () => true): SourceFile | undefined {
    const whole = `${url.protocol}//${url.host}${decodePercent(url.pathname)}`;
    const found = this.bases
      .filter(({ base, source }) => whole.startsWith(base) && accepts(source))
      .sort((a, b) => b.base.length - a.base.length)
      .at(0);
    const file = found && this.locate(`${found.name}/${whole.slice(found.base.length)}`);
    return file?.source.takesQuery ? { ...file, search: url.search } : file;
  }

  async close(): Promise<void> {
    await (await this.webSources)?.close();
  }

  private async openSource(name: string, url: URL, given: Headers = {}): Promise<Source> {
    if (url.protocol === 'file:') return folderSource(url);
    const web = await this.web();
    const headers = Object.fromEntries(
      Object.entries(given).map(([header, value]) => [header.toLowerCase(), value]),
    );
    const folder =
      url.protocol === 's3:'
        ? await (await import('./s3.js')).bucketFolder(url, headers, web.dispatcher, this.settings)
        : web.folderAt(url, headers);
    const source = web.add(folder, [url.href, headers]);
    for (const { protocol, host, pathname } of [url, new URL(folder.base)])
      this.bases.push({
        name,
        source,
        base: `${protocol}//${host}${decodePercent(pathname)}`.replace(/\/?$/, '/'),
      });
    return source;
  }
}
