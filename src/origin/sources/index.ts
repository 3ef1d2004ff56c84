import { quote, ScanlineError } from '../../image/errors.js';
import type { S3Settings } from '../s3/signer.js';
import type { WebSettings } from '../web/client.js';
import type { Headers } from '../web/site.js';
import { folderSource } from './folder.js';
import { missing, type Place, type Source } from './source.js';
import type { WebSources } from './web.js';

/** Some servers and file systems take a backslash for a slash. */
const BAD_SEGMENT = /^\.{0,2}$|[\\\p{Cc}\p{Cs}]/u;

export interface SourceSettings extends WebSettings, S3Settings {
  readonly sources: Readonly<Record<string, string>>;
  readonly sourceHeaders: Readonly<Record<string, Headers>>;
}

/** The configured sources, by name. HTTP is loaded only if one of them needs it. */
export class Sources {
  private readonly byName = new Map<string, Source>();
  private webSources?: Promise<WebSources>;

  private constructor(private readonly settings: SourceSettings) {}

  static async open(settings: SourceSettings): Promise<Sources> {
    const stray = Object.keys(settings.sourceHeaders).find((name) => !Object.hasOwn(settings.sources, name));
    if (stray !== undefined) throw new Error(`SCANLINE_SOURCE_HEADERS: there is no source ${quote(stray)}.`);
    const sources = new Sources(settings);
    for (const [name, url] of Object.entries(settings.sources)) {
      try {
        sources.byName.set(name, await sources.openSource(new URL(url), settings.sourceHeaders[name]));
      } catch (cause) {
        throw new Error(`SCANLINE_SOURCES: in ${quote(name)}: ${(cause as Error).message}.`, { cause });
      }
    }
    return sources;
  }

  web(): Promise<WebSources> {
    return (this.webSources ??= import('./web.js').then(({ WebSources }) => new WebSources(this.settings)));
  }

  /** Finds `source/path`, which has been percent-decoded already and never is again. */
  locate(name: string): Place {
    const [first, ...segments] = name.split('/');
    const source = this.byName.get(first);
    if (!source) {
      throw new ScanlineError(
        'not_found',
        `There is no source ${quote(first)}. Name a file as source/path, with a source from SCANLINE_SOURCES.`,
      );
    }
    if (segments.length === 0 || segments.some((segment) => BAD_SEGMENT.test(segment))) throw missing(name);
    return { name, path: segments.join('/'), source };
  }

  async close(): Promise<void> {
    await (await this.webSources)?.close();
  }

  private async openSource(url: URL, given: Headers = {}): Promise<Source> {
    if (url.protocol === 'file:') return folderSource(url);
    const web = await this.web();
    const headers = Object.fromEntries(
      Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]),
    );
    const folder =
      url.protocol === 's3:'
        ? await (await import('./s3.js')).bucketFolder(url, headers, web.dispatcher, this.settings)
        : web.folderAt(url, headers);
    return web.add(folder, [url.href, headers]);
  }
}
