import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import type { PathReference, Reference } from '../dialects/dialect.js';
import { invalidQuery, quote } from '../image/errors.js';
import { eitherOf, normalised, parseUrl } from './allow-list.js';
import { folderSource } from './sources/folder.js';
import { fileIn, type Sources } from './sources/index.js';
import { notAllowed, type Permit, type Place, type Source, type SourceFile } from './sources/source.js';

export interface ReferenceSettings {
  readonly defaultSource?: string;
}

function inMemory(base64: string): SourceFile {
  const [data, id] = [Buffer.from(base64, 'base64'), createHash('sha256').update(base64).digest('hex')];
  const version = { validator: id };
  const source: Source = {
    id,
    remote: false,
    open: async () => ({ version, body: Readable.from([data]), close: () => undefined }),
    openIfChanged: async () => version,
  };
  return { name: 'the image in the settings', path: '', source };
}

/** A file that is named by its path may redirect anywhere within its own source. */
const byPath = (file: SourceFile, { id, reach, opensSource }: Permit): Place => ({
  ...file,
  permit: { id, reach, opensSource: (url, source) => source === file.source || opensSource(url, source) },
});

/** A URL from the settings needs no list, and may redirect within its origin. */
const trusting = (url: URL, { id, reach }: Permit): Permit => ({
  id: `${id} settings`,
  reach: eitherOf([reach, ({ origin }) => (origin === url.origin ? 'any' : undefined)]),
  opensSource: () => true,
});

/** Finds the images that URLs name, as far as a permit allows. Only the gate uses it. */
export class References {
  private readonly folders = new Map<string, Source>();

  constructor(
    private readonly sources: Sources,
    private readonly settings: ReferenceSettings,
  ) {}

  async locate(reference: Reference, permit: Permit): Promise<Place> {
    if ('name' in reference) return byPath(this.sources.locate(reference.name), permit);
    if ('url' in reference) return this.atUrl(reference.url, permit, reference.trusted);
    if ('base64' in reference) return byPath(inMemory(reference.base64), permit);
    if ('file' in reference) {
      const path = realpathSync(reference.file);
      return byPath(fileIn(this.folder(dirname(path)), basename(path), basename(path)), permit);
    }
    const { path, folder, orUrl } = reference;
    const hasPlace =
      folder !== undefined ||
      this.settings.defaultSource !== undefined ||
      this.sources.named(path.split('/', 1)[0]) !== undefined;
    const hasHost = path.includes('/') && /[.:]/.test(path.split('/', 1)[0]);
    const url = orUrl && (!hasPlace || hasHost) ? normalised(orUrl) : undefined;
    if (url && (!hasPlace || permit.reach(url) || this.sources.at(url))) return this.atUrl(url.href, permit);
    const file = this.atPath(reference);
    if (reference.hidesDotFiles && !file.source.remote && `/${file.path}`.includes('/.'))
      throw invalidQuery('A file or folder whose name begins with a dot is not served.');
    return byPath(file, permit);
  }

  private atPath({ path, search, folder, unlisted }: PathReference): SourceFile {
    if (folder !== undefined) return fileIn(this.folder(folder), path, path);
    const { defaultSource } = this.settings;
    if (unlisted && defaultSource === undefined)
      throw notAllowed("The path is not on the dialect's list, and SCANLINE_DEFAULT_SOURCE is not set.");
    const file = this.sources.locate(defaultSource === undefined ? path : `${defaultSource}/${path}`);
    return search && file.source.takesQuery ? { ...file, search } : file;
  }

  private async atUrl(text: string, given: Permit, trusted = false): Promise<Place> {
    if (!parseUrl(text)) throw invalidQuery(`${quote(text)} is not a URL.`);
    const url = normalised(text);
    if (url) {
      const permit = trusted ? trusting(url, given) : given;
      const file = this.sources.at(url, (source) => permit.opensSource(url, source));
      if (file) return { ...file, permit };
      if (url.protocol !== 's3:' && permit.reach(url))
        return { ...(await this.sources.web()).fileAt(url), permit };
    }
    throw notAllowed(
      url && this.sources.at(url)
        ? "The dialect may not read this URL. Name its host on the dialect's own list, or give a path in SCANLINE_DEFAULT_SOURCE."
        : 'The URL lies in no source, and matches nothing in SCANLINE_ALLOWED_URLS.',
    );
  }

  private folder(path: string): Source {
    let source = this.folders.get(path);
    if (!source) this.folders.set(path, (source = folderSource(pathToFileURL(path))));
    return source;
  }
}
