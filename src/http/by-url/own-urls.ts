import type { FastifyRequest } from 'fastify';
import { invalidQuery, ScanlineError } from '../../image/errors.js';
import { normalSpelling } from '../../operations/arguments.js';
import type { References } from '../../origin/references.js';
import type { Sources } from '../../origin/sources/index.js';
import type { Place } from '../../origin/sources/source.js';
import { parseOptions } from '../../query/pairs.js';
import { BY_URL_PARAMETERS } from '../../query/parameters.js';
import { checkSignature } from '../../query/signature.js';
import type { Pairs, Target } from '../../query/target.js';
import { acceptedFormats } from '../shared/negotiate.js';
import { readRecipe } from '../shared/recipes.js';
import type { Service } from '../shared/service.js';
import { ACCEPT_CH, hintsFor } from './client-hints.js';
import type { Wanted } from './image-request.js';

const called =
  (wanted: string) =>
  ([name]: Pairs[number]): boolean =>
    normalSpelling(name) === wanted;

/** Reads the URLs of `/v1/image`, `/v1/fetch` and `/v1/info`. */
export class OwnUrls {
  /** HTTP dates have whole seconds, and an earlier process may have answered in this one. */
  readonly startedAt = 1000 * Math.floor(Date.now() / 1000 + 1);

  constructor(
    private readonly service: Service,
    private readonly sources: Sources,
    private readonly references: References,
  ) {}

  /** The file that the route's `*` stands for. It comes from the target that is checked, not from the router. */
  placeOf(target: Target, { routeOptions }: FastifyRequest): Place {
    this.checkAccess(target);
    const before = (routeOptions.url ?? '').split('/').length - 2;
    let name: string;
    try {
      name = decodeURIComponent(target.path.replace(new RegExp(`^(?:/+[^/]+){${before}}/`), ''));
    } catch {
      throw new ScanlineError('invalid_request', 'The path of the URL is not validly percent-encoded.');
    }
    return this.sources.locate(name);
  }

  image(target: Target, request: FastifyRequest): Wanted {
    return this.wanted(this.placeOf(target, request), target.pairs, request);
  }

  async fetch(target: Target, request: FastifyRequest): Promise<Wanted> {
    this.checkAccess(target);
    const { url } = parseOptions(target.pairs.filter(called('url')), BY_URL_PARAMETERS);
    if (url === undefined) throw invalidQuery('The parameter url is missing. It names the original.');
    const others = target.pairs.filter((pair) => !called('url')(pair));
    return this.wanted(await this.references.locate({ url }), others, request);
  }

  private checkAccess(target: Target): void {
    const { signingKeys } = this.service.settings;
    if (signingKeys.length > 0) checkSignature(target, signingKeys);
  }

  private wanted(original: Place, pairs: Pairs, { headers }: FastifyRequest): Wanted {
    const { service, sources } = this;
    const { settings } = service;
    const hints = settings.clientHints ? hintsFor(pairs, headers, settings) : undefined;
    const { recipe, delivery, extra } = readRecipe(
      service,
      pairs,
      { raw: BY_URL_PARAMETERS.raw },
      hints?.pairs,
    );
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
      places: [original, ...recipe.inputs.map((name) => sources.locate(name))],
      inputs: recipe.inputs,
      recipe,
      meaning: query,
      task: (accepted) => (extra.raw ? { kind: 'original' } : { kind: 'transform', query, accepted }),
      negotiate: auto ? acceptedFormats : undefined,
      fallback:
        settings.fallback === undefined
          ? undefined
          : { place: sources.locate(settings.fallback), status: 200 },
      meantSince: delivery.preset === undefined ? undefined : this.startedAt,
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
