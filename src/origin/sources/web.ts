import { createHash } from 'node:crypto';
import type { Dispatcher } from 'undici';
import { normalised } from '../allow-list.js';
import { WebClient, type Address, type WebSettings } from '../web/client.js';
import { openDispatcher } from '../web/dispatcher.js';
import { publicDispatcher } from '../web/public-network.js';
import { escapePath, type Headers, type Site } from '../web/site.js';
import { notAllowed, type Permit, type Place, type Source, type SourceFile } from './source.js';

/** The files under one base URL. */
export interface WebFolder {
  /** With its last slash, and without user or query. */
  readonly base: string;
  readonly site: Site;
}

function basicAuthorisation({ username, password }: URL): Headers {
  if (!username && !password) return {};
  return {
    authorization: `Basic ${Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64')}`,
  };
}

/** A URL with the site's own query, whose parameters it cannot override. */
function withSearch(url: URL, { search }: Site): URL {
  if (!search) return url;
  const ours = new URLSearchParams(search);
  const others = url.search
    .slice(1)
    .split('&')
    .filter((pair) => [...new URLSearchParams(pair).keys()].some((name) => !ours.has(name)));
  return new URL([search, ...others].join('&'), url);
}

/** All that is read over HTTP: the configured sources, which share their connections, and URLs outside them. */
export class WebSources {
  readonly client: WebClient;
  readonly dispatcher: Dispatcher;
  private readonly publicOnly: Dispatcher;
  /** The longest base first. */
  private readonly folders: (WebFolder & { readonly source: Source })[] = [];

  constructor(settings: WebSettings) {
    this.client = new WebClient(settings);
    this.dispatcher = openDispatcher(settings.sourceTimeoutMs);
    this.publicOnly = publicDispatcher(settings.sourceTimeoutMs, settings.network);
  }

  /** A URL's query goes with every request, and its user and password as Basic authentication. */
  folderAt(url: URL, headers: Headers): WebFolder {
    const all = { ...basicAuthorisation(url), ...headers };
    return {
      base: url.origin + url.pathname.replace(/\/?$/, '/'),
      site: { dispatcher: this.dispatcher, search: url.search, headers: () => all },
    };
  }

  /** `settings` is all that decides which files the source gives. */
  add(folder: WebFolder, settings: unknown): Source {
    const addressOf = ({ path, search = '', permit }: Place): Address =>
      this.inSource(new URL(folder.base + escapePath(path) + search), folder.site, source, permit);
    const source: Source = {
      id: createHash('sha256')
        .update(JSON.stringify([folder.base, settings]))
        .digest('hex'),
      remote: true,
      takesQuery: !folder.site.explain,
      ...this.readerOf(addressOf),
    };
    this.folders.push({ ...folder, base: normalised(folder.base)?.href ?? folder.base, source });
    this.folders.sort((a, b) => b.base.length - a.base.length);
    return source;
  }

  /** A URL outside the sources. It and every redirect must be within the permit's reach, and get no credentials. */
  fileAt(url: URL): SourceFile {
    const addressOf = (to: URL, permit: Permit): Address => {
      const address = this.outside(to, permit);
      if (!address) throw notAllowed('The URL redirects to one that is not allowed.');
      return { ...address, redirect: (next) => addressOf(next, permit) };
    };
    const reader = this.readerOf(({ permit }) => addressOf(url, permit));
    const source: Source = { id: url.origin, remote: true, outside: true, ...reader };
    return { name: url.origin + url.pathname, path: url.pathname, search: url.search, source };
  }

  async close(): Promise<void> {
    await Promise.all([this.dispatcher.destroy(), this.publicOnly.destroy()]);
  }

  private readerOf(addressOf: (place: Place) => Address): Pick<Source, 'open' | 'openIfChanged'> {
    const { client } = this;
    return {
      open: (place, signal) => client.open(place, addressOf(place), signal),
      openIfChanged: (place, known, signal) => client.openIfChanged(place, addressOf(place), known, signal),
    };
  }

  /** A source's credentials go to the URLs under its base and to no others, not even on the same server. */
  private inSource(url: URL, site: Site, source: Source, permit: Permit): Address {
    const redirect = (given: URL): Address | undefined => {
      const to = normalised(given.href);
      if (!to) return undefined;
      const holders = this.folders.filter(
        (folder) => to.href.startsWith(folder.base) && permit.opensSource(to, folder.source),
      );
      const next = holders.find((folder) => folder.source === source) ?? holders.at(0);
      return next ? this.inSource(to, next.site, next.source, permit) : this.outside(to, permit);
    };
    return { url: withSearch(url, site), site, redirect };
  }

  private outside(given: URL, permit: Permit): Address | undefined {
    const url = normalised(given.href);
    const reach = url && url.protocol !== 's3:' && permit.reach(url);
    if (!reach) return undefined;
    const site = { dispatcher: reach === 'any' ? this.dispatcher : this.publicOnly };
    return { url, site, redirect: (to) => this.outside(to, permit) };
  }
}
