import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import type { Reference } from '../dialects/dialect.js';
import { quote, ScanlineError } from '../image/errors.js';
import { eitherOf, normalised, readAllowed, type AllowList } from './allow-list.js';
import { folderSource } from './sources/folder.js';
import { placeIn, type Sources } from './sources/index.js';
import { notAllowed, type Place, type Source } from './sources/source.js';

export interface ReferenceSettings {
  readonly allowedUrls: readonly string[];
  readonly defaultSource?: string;
}

function inMemory(base64: string): Place {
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

/** Finds the images that URLs name, for one dialect or for our own routes. */
export class References {
  private readonly allowed: AllowList;
  private readonly folders = new Map<string, Source>();

  /** `peers` is the dialect's own allow-list. */
  constructor(
    private readonly sources: Sources,
    private readonly settings: ReferenceSettings,
    peers?: AllowList,
  ) {
    this.allowed = eitherOf([...settings.allowedUrls.map(readAllowed), peers]);
  }

  async locate(reference: Reference): Promise<Place> {
    if ('url' in reference) return this.atUrl(reference.url, reference.trusted);
    if ('base64' in reference) return inMemory(reference.base64);
    if ('file' in reference) {
      const path = realpathSync(reference.file);
      return placeIn(this.folder(dirname(path)), basename(path), basename(path));
    }
    const { path, search, folder, orUrl } = reference;
    const { defaultSource } = this.settings;
    const hasPlace =
      folder !== undefined || defaultSource !== undefined || this.sources.has(path.split('/', 1)[0]);
    const url = orUrl && (!hasPlace || /^[^/]*[.:].*\//.test(path)) ? normalised(orUrl) : undefined;
    if (url && (!hasPlace || this.allowed(url) || this.sources.at(url))) return this.atUrl(url.href);
    if (folder !== undefined) return placeIn(this.folder(folder), path, path);
    const place = this.sources.locate(defaultSource === undefined ? path : `${defaultSource}/${path}`);
    return search && place.source.takesQuery ? { ...place, search } : place;
  }

  private async atUrl(text: string, trusted = false): Promise<Place> {
    if (!URL.canParse(text)) throw new ScanlineError('invalid_query', `${quote(text)} is not a URL.`);
    const url = normalised(text);
    const inSource = url && this.sources.at(url);
    if (inSource) return inSource;
    const allowed = trusted
      ? eitherOf([this.allowed, ({ origin }) => (origin === url?.origin ? 'any' : undefined)])
      : this.allowed;
    if (url && url.protocol !== 's3:' && allowed(url))
      return (await this.sources.web()).placeAt(url, allowed);
    throw notAllowed('The URL lies in no source, and matches nothing in SCANLINE_ALLOWED_URLS.');
  }

  private folder(path: string): Source {
    let source = this.folders.get(path);
    if (!source) this.folders.set(path, (source = folderSource(pathToFileURL(path))));
    return source;
  }
}
