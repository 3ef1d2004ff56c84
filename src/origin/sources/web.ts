import { createHash } from 'node:crypto';
import type { Dispatcher } from 'undici';
import { normalised, type AllowList } from '../allow-list.js';
import { WebClient, type Address, type WebSettings } from '../web/client.js';
import { openDispatcher } from '../web/dispatcher.js';
import { publicDispatcher } from '../web/public-network.js';
import { escapePath, type Headers, type Site } from '../web/site.js';
import { notAllowed, type Place, type Source } from './source.js';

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

/** The configured sources that are read over HTTP. They share their connections, and may redirect to each other. */
export class WebSources {
  readonly client: WebClient;
  readonly dispatcher: Dispatcher;
  private readonly publicOnly: Dispatcher;
  /** The longest base first. */
  private readonly folders: WebFolder[] = [];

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
    this.folders.push(folder);
    this.folders.sort((a, b) => b.base.length - a.base.length);
    const addressOf = ({ path, search = '' }: Place): Address =>
      this.address(withSearch(new URL(folder.base + escapePath(path) + search), folder.site), folder.site);
    return {
      id: createHash('sha256')
        .update(JSON.stringify([folder.base, settings]))
        .digest('hex'),
      remote: true,
      takesQuery: !folder.site.explain,
      open: (place) => this.client.open(place, addressOf(place)),
      openIfChanged: (place, known) => this.client.openIfChanged(place, addressOf(place), known),
    };
  }

  /** A URL outside the sources. It and every redirect must be allowed, and get no credentials. */
  placeAt(url: URL, allowed: AllowList): Place {
    const addressOf = (to: URL): Address => {
      const checked = normalised(to.href);
      const reach = checked && checked.protocol !== 's3:' && allowed(checked);
      if (!reach) throw notAllowed('The URL redirects to one that is not allowed.');
      return {
        url: checked,
        site: { dispatcher: reach === 'any' ? this.dispatcher : this.publicOnly },
        redirect: addressOf,
      };
    };
    const address = addressOf(url);
    const source: Source = {
      // What one list has fetched must not be served to those who have only another's reach.
      id: `${address.site.dispatcher === this.dispatcher ? 'any' : 'public'} ${url.origin}`,
      remote: true,
      open: (place) => this.client.open(place, address),
      openIfChanged: (place, known) => this.client.openIfChanged(place, address, known),
    };
    return { name: url.origin + url.pathname, path: url.pathname, search: url.search, source };
  }

  /** How to ask for a URL that lies in one of the sources. */
  within(url: URL): Address | undefined {
    const site = this.folders.find(({ base }) => (url.origin + url.pathname).startsWith(base))?.site;
    return site && this.address(withSearch(url, site), site);
  }

  async close(): Promise<void> {
    await Promise.all([this.dispatcher.destroy(), this.publicOnly.destroy()]);
  }

  private address(url: URL, site: Site): Address {
    return {
      url,
      site,
      redirect: (to) => (to.origin === url.origin ? this.address(to, site) : this.within(to)),
    };
  }
}
