import type { FastifyRequest } from 'fastify';
import { invalidQuery, ScanlineError } from '../../image/errors.js';
import { normalSpelling } from '../../operations/arguments.js';
import type { Gate, Locate } from '../../origin/gate.js';
import type { Place } from '../../origin/sources/source.js';
import { parseOptions } from '../../query/pairs.js';
import { BY_URL_PARAMETERS } from '../../query/parameters.js';
import { decodePercent, type Pairs, type Target } from '../../query/target.js';
import { acceptedFormats } from '../shared/negotiate.js';
import { readRecipe } from '../shared/recipes.js';
import type { Service } from '../shared/service.js';
import { ACCEPT_CH, hintsFor } from './client-hints.js';
import type { Wanted } from './image-request.js';

export const called =
  (wanted: string) =>
  ([name]: Pairs[number]): boolean =>
    normalSpelling(name) === wanted;

/** What the route's `*` stands for. It comes from the target that is checked, not from the router. */
function nameIn({ path }: Target, { routeOptions }: FastifyRequest): string {
  const segments = path.split('/');
  let before = (routeOptions.url ?? '').split('/').length - 2;
  while (before > 0 && segments.length > 0) if (segments.shift()) before--;
  const name = decodePercent(segments.join('/'));
  if (name === undefined)
    throw new ScanlineError('invalid_request', 'The path of the URL is not validly percent-encoded.');
  return name;
}

/** Reads the URLs of `/v1/image`, `/v1/fetch` and `/v1/info`. */
export class OwnUrls {
  constructor(
    private readonly service: Service,
    private readonly gate: Gate,
    private readonly defaults: Pick<Wanted, 'fallback' | 'meantSince'>,
  ) {}

  placeOf(target: Target, request: FastifyRequest): Promise<Place> {
    const locate = this.gate.admit({ kind: 'url', target });
    return locate({ name: nameIn(target, request) });
  }

  async image(target: Target, request: FastifyRequest): Promise<Wanted> {
    const locate = this.gate.admit({ kind: 'url', target });
    return this.wanted(await locate({ name: nameIn(target, request) }), locate, target.pairs, request);
  }

  async fetch(target: Target, request: FastifyRequest): Promise<Wanted> {
    const locate = this.gate.admit({ kind: 'url', target });
    const { url } = parseOptions(target.pairs.filter(called('url')), BY_URL_PARAMETERS);
    if (url === undefined) throw invalidQuery('The parameter url is missing. It names the original.');
    const others = target.pairs.filter((pair) => !called('url')(pair));
    return this.wanted(await locate({ url }), locate, others, request);
  }

  private async wanted(
    original: Place,
    locate: Locate,
    pairs: Pairs,
    { headers }: FastifyRequest,
  ): Promise<Wanted> {
    const { service, defaults } = this;
    const { settings } = service;
    const read = (hinted?: Pairs) => readRecipe(service, pairs, { raw: BY_URL_PARAMETERS.raw }, hinted);
    const hints = settings.clientHints
      ? hintsFor((added) => read(added).recipe, headers, settings)
      : undefined;
    const { recipe, delivery, extra } = read(hints?.pairs);
    if (extra.raw && !settings.allowRaw)
      throw new ScanlineError(
        'forbidden',
        'This service does not send originals as they are (SCANLINE_ALLOW_RAW).',
      );
    if (extra.raw && recipe.canonical !== 'raw=true')
      throw invalidQuery(
        'raw=true sends the original as it is, so nothing that would change it can be given too.',
      );
    const query = recipe.canonical.replace(/(^|&)raw=false(?=&|$)/, '');
    const busters = pairs.filter(called('v')).map(([, value]) => value);
    const auto = recipe.format === 'auto';
    return {
      places: [original, ...(await Promise.all(recipe.inputs.map((name) => locate({ name }))))],
      inputs: recipe.inputs,
      recipe,
      meaning: query,
      task: (accepted) => (extra.raw ? { kind: 'original' } : { kind: 'transform', query, accepted }),
      negotiate: auto ? acceptedFormats : undefined,
      fallback: defaults.fallback,
      meantSince: delivery.preset === undefined ? undefined : defaults.meantSince,
      manner: {
        cacheControl: settings.cacheControl,
        buster: busters.length > 0 ? busters.join() : undefined,
        expires: delivery.expires,
        disposition:
          delivery.download === undefined ? undefined : { type: 'attachment', name: delivery.download },
        vary: hints?.vary,
        headers: hints && { 'accept-ch': ACCEPT_CH },
      },
    };
  }
}
