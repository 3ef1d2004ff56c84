import { setTimeout as sleep } from 'node:timers/promises';
import { parseUrl } from '../allow-list.js';
import { readPolicy, type CachePolicy, type PolicyMode } from '../cache-policy.js';
import { missing, SourceError, type Download, type Place, type Version } from '../sources/source.js';
import { contentCodings } from './content-codings.js';
import { send } from './dispatcher.js';
import { Patience } from './patience.js';
import type { Network } from './public-network.js';
import { headerOf, listOf, type Headers, type Response, type Site } from './site.js';

const MAX_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];
const ABSENT = [404, 410];
const PASSING = [429, 500, 502, 503, 504];
const NOT_MODIFIED = 304;

/** Before each further try, and up to as much again by chance, so that requests do not return in step. */
const BACK_OFF_MS = [25, 100, 250];

export interface WebSettings {
  readonly sourceTimeoutMs: number;
  /** For the URLs that a wildcard allows, in place of the system's. */
  readonly network?: Network;
  readonly sourceCacheControl: PolicyMode;
}

/** Where a file is asked for. */
export interface Address {
  readonly url: URL;
  readonly site: Site;
  /** Where a redirect leads, if it may be followed. */
  redirect(to: URL): Address | undefined;
}

function conditionsFor({ etags, modified }: Version): Headers | undefined {
  if (etags) return { 'if-none-match': etags.join(', ') };
  return modified ? { 'if-modified-since': new Date(modified).toUTCString() } : undefined;
}

function validatorsOf(response: Response): Version {
  const etag = headerOf(response, 'etag');
  const modified = Date.parse(headerOf(response, 'last-modified') ?? '') || undefined;
  if (etag) return { validator: etag, modified, etags: [etag] };
  return { validator: modified ? `${modified} ${headerOf(response, 'content-length') ?? ''}` : '', modified };
}

async function refusal(place: Place, site: Site, response: Response): Promise<Error> {
  const status = response.statusCode;
  const cause = { code: 'bad_status', status, ...(await site.explain?.(response)) };
  if (cause.code === 'NoSuchBucket') return new SourceError(place, 'is a bucket that does not exist', cause);
  if (ABSENT.includes(status)) return missing(place.name, status);
  const code = cause.code === 'bad_status' ? '' : ` (${cause.code})`;
  return new SourceError(place, `answered with status ${status}${code}`, cause, PASSING.includes(status));
}

/** Gets files over HTTP: with redirects, second tries and bounded waiting. */
export class WebClient {
  constructor(private readonly settings: WebSettings) {}

  open(place: Place, address: Address, signal: AbortSignal): Promise<Download> {
    return this.persist(place, signal, async (patience) =>
      this.download(place, await patience.waitFor(this.get(place, address, patience)), patience),
    );
  }

  openIfChanged(
    place: Place,
    address: Address,
    known: Version,
    signal: AbortSignal,
  ): Promise<Download | Version> {
    return this.persist(place, signal, async (patience) => {
      const response = await patience.waitFor(this.get(place, address, patience, conditionsFor(known)));
      if (response.statusCode !== NOT_MODIFIED) return this.download(place, response, patience);
      response.body.resume();
      return 'cache-control' in response.headers ? { ...known, policy: this.policyOf(response) } : known;
    });
  }

  /** Tries again as long as no byte of the file has come. A timeout has cost too much time for that. */
  private async persist<Result>(
    place: Place,
    signal: AbortSignal,
    attempt: (patience: Patience) => Promise<Result>,
  ): Promise<Result> {
    for (let tries = 0; ; tries++) {
      signal.throwIfAborted();
      const patience = new Patience(place, this.settings.sourceTimeoutMs);
      signal.addEventListener('abort', patience.hangUp);
      try {
        return await attempt(patience);
      } catch (error) {
        patience.hangUp();
        signal.throwIfAborted();
        const passing = error instanceof SourceError && error.down && error.cause.reason !== 'source-timeout';
        if (!passing || tries === BACK_OFF_MS.length) throw error;
        await sleep(BACK_OFF_MS[tries] * (1 + Math.random()));
      } finally {
        signal.removeEventListener('abort', patience.hangUp);
      }
    }
  }

  /** Gives the file or a 304, and refuses any other answer. */
  private async get(
    place: Place,
    first: Address,
    { signal }: Patience,
    conditions?: Headers,
  ): Promise<Response> {
    for (let redirects = 0, address = first; ; redirects++) {
      const { url, site } = address;
      const headers = {
        'user-agent': 'Scanline',
        'accept-encoding': 'identity',
        ...(await site.headers?.(url)),
        ...conditions,
      };
      const response = await send(site.dispatcher, url, { headers, signal });
      // Hanging up is an error to the stream, even if nobody reads it.
      response.body.on('error', () => undefined);
      const { statusCode } = response;
      if (statusCode === 200 || (statusCode === NOT_MODIFIED && conditions)) return response;
      const location = REDIRECTS.includes(statusCode) && headerOf(response, 'location');
      if (!location) throw await refusal(place, site, response);
      response.body.destroy();
      const target = parseUrl(location, url.href);
      const next = target && address.redirect(target);
      const cause = { code: 'redirect', status: statusCode };
      if (!next) throw new SourceError(place, 'redirected to a place that is not allowed', cause);
      if (redirects === MAX_REDIRECTS)
        throw new SourceError(place, `redirected more than ${MAX_REDIRECTS} times`, {
          ...cause,
          reason: 'redirects',
        });
      address = next;
    }
  }

  private async download(place: Place, response: Response, patience: Patience): Promise<Download> {
    const chunks = response.body[Symbol.asyncIterator]() as AsyncIterator<Uint8Array>;
    const first = await patience.waitFor(chunks.next());
    async function* sent(): AsyncGenerator<Uint8Array> {
      for (let next = first; !next.done; next = await patience.waitFor(chunks.next())) yield next.value;
    }
    return {
      version: { ...validatorsOf(response), policy: this.policyOf(response) },
      codings: contentCodings(listOf(response, 'content-encoding'), place),
      size: Number(headerOf(response, 'content-length')) || undefined,
      body: sent(),
      close: patience.hangUp,
    };
  }

  private policyOf(response: Response): CachePolicy {
    return readPolicy(
      listOf(response, 'cache-control'),
      headerOf(response, 'age'),
      this.settings.sourceCacheControl,
    );
  }
}
