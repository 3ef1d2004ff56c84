import { Agent, request, type Dispatcher } from 'undici';
import { ScanlineError } from '../../image/errors.js';
import {
  codeOf,
  missing,
  sourceFailed,
  type Download,
  type Place,
  type Source,
  type Version,
} from './source.js';

const MAX_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];
const ABSENT = [404, 410];
const NOT_MODIFIED = 304;

/** A server that trickles may keep us waiting for this many timeouts in all. */
const TOTAL_TIMEOUTS = 30;

type Headers = Readonly<Record<string, string>>;
type Response = Dispatcher.ResponseData;

/** The headers that authorise a GET of a URL. */
export type Authoriser = (url: URL) => Headers | Promise<Headers>;

function headerOf({ headers }: Response, name: string): string | undefined {
  const value = headers[name];
  return Array.isArray(value) ? value[0] : value;
}

function versionOf(response: Response): Version {
  const [etag, date] = [headerOf(response, 'etag'), headerOf(response, 'last-modified')];
  const modified = Date.parse(date ?? '') || undefined;
  if (etag) return { validator: etag, modified, conditions: { 'if-none-match': etag } };
  if (!date || !modified) return { validator: '' };
  const validator = `${modified} ${headerOf(response, 'content-length') ?? ''}`;
  return { validator, modified, conditions: { 'if-modified-since': date } };
}

/** One GET with its redirects. Only the time spent waiting for the server counts against it. */
class Fetch {
  private readonly controller = new AbortController();
  private waitedMs = 0;

  constructor(
    private readonly place: Place,
    private readonly timeoutMs: number,
  ) {}

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  readonly close = (): void => this.controller.abort();

  async waitFor<Value>(answer: Promise<Value>): Promise<Value> {
    const start = performance.now();
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      const allowed = Math.min(this.timeoutMs, TOTAL_TIMEOUTS * this.timeoutMs - this.waitedMs);
      timer = setTimeout(
        () =>
          reject(
            sourceFailed(
              this.place,
              `was too slow; the limit is ${this.timeoutMs} ms (SCANLINE_SOURCE_TIMEOUT_MS)`,
            ),
          ),
        Math.max(allowed, 0),
      );
    });
    try {
      return await Promise.race([answer, late]);
    } catch (error) {
      this.close();
      throw error instanceof ScanlineError
        ? error
        : sourceFailed(this.place, `could not be read (${codeOf(error)})`);
    } finally {
      clearTimeout(timer);
      this.waitedMs += performance.now() - start;
    }
  }

  /** Refuses any answer but the file. */
  download(response: Response): Download {
    const { statusCode } = response;
    if (statusCode !== 200) {
      this.close();
      throw ABSENT.includes(statusCode)
        ? missing(this.place.name)
        : sourceFailed(this.place, `answered with status ${statusCode}`);
    }
    const chunks = response.body[Symbol.asyncIterator]() as AsyncIterator<Uint8Array>;
    return {
      version: versionOf(response),
      size: Number(headerOf(response, 'content-length')) || undefined,
      body: { [Symbol.asyncIterator]: () => ({ next: () => this.waitFor(chunks.next()) }) },
      close: this.close,
    };
  }
}

function basicAuthoriser({ username, password }: URL): Authoriser {
  if (!username && !password) return () => ({});
  const authorization = `Basic ${Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64')}`;
  return () => ({ authorization });
}

/** Everything but RFC 3986's unreserved characters is escaped, which is also how S3 spells a key. */
const escapeSegment = (segment: string): string =>
  encodeURIComponent(segment).replaceAll(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );

/** The files under a base URL. Its query goes with every request, and its user and password as Basic authentication. */
export function webSource(base: URL, timeoutMs: number, authorise = basicAuthoriser(base)): Source {
  const dispatcher = new Agent({ headersTimeout: 0, bodyTimeout: 0, connectTimeout: timeoutMs });
  const folder = base.origin + base.pathname.replace(/\/?$/, '/');

  async function get(place: Place, { signal }: Fetch, conditions?: Headers): Promise<Response> {
    let url = new URL(folder + place.path.split('/').map(escapeSegment).join('/') + base.search);
    for (let redirects = 0; ; redirects++) {
      const headers = {
        'user-agent': 'Scanline',
        'accept-encoding': 'identity',
        ...conditions,
        ...(await authorise(url)),
      };
      const response = await request(url, { dispatcher, headers, signal });
      // Hanging up is an error to the stream, even if nobody reads it.
      response.body.on('error', () => undefined);
      const location = REDIRECTS.includes(response.statusCode) && headerOf(response, 'location');
      if (!location) return response;
      response.body.destroy();
      url = new URL(location, url);
      if (url.origin !== base.origin)
        throw sourceFailed(place, 'redirected to another origin, which is not followed');
      if (redirects === MAX_REDIRECTS)
        throw sourceFailed(place, `redirected more than ${MAX_REDIRECTS} times`);
    }
  }

  return {
    id: folder,
    remote: true,
    async open(place) {
      const fetch = new Fetch(place, timeoutMs);
      return fetch.download(await fetch.waitFor(get(place, fetch)));
    },
    async openIfChanged(place, { conditions }) {
      const fetch = new Fetch(place, timeoutMs);
      const response = await fetch.waitFor(get(place, fetch, conditions));
      if (!conditions || response.statusCode !== NOT_MODIFIED) return fetch.download(response);
      response.body.resume();
      return undefined;
    },
    close: () => dispatcher.destroy(),
  };
}
