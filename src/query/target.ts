import { normalSpelling } from '../operations/arguments.js';

/** A query's names and values, decoded, in the order in which they were sent. */
export type Pairs = readonly (readonly [name: string, value: string])[];

/**
 * What a request line asks for. It is parsed once, and the signature, the presets, the cache key and the
 * recipe all work from that result: two parsers that disagree would let a signed URL mean something else.
 */
export interface Target {
  /** Still percent-encoded. */
  readonly path: string;
  /** As it was sent, without the `?`. A request has no fragment, so a `#` is part of it like any character. */
  readonly query: string;
  readonly pairs: Pairs;
}

/** A request to a proxy names the scheme and host too. */
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i;

/** What advertisers, mailers and social networks add to the links that people follow. */
const CLICK_IDS = new Set([
  ...['fbclid', 'gclid', 'gclsrc', 'dclid', 'gbraid', 'wbraid', 'gad_source', 'gad_campaignid', 'srsltid'],
  ...['msclkid', 'ttclid', 'twclid', 'yclid', 'ysclid', 'igshid', 'igsh', 'li_fat_id', 'epik', 'rdt_cid'],
  ...['sccid', 'irclickid', 'mc_cid', 'mc_eid', 'mkt_tok', '_hsenc', '_hsmi', '_ga', '_gl', '_kx'],
]);

/** Whether others add a parameter of this name to a URL, even after it was signed. It changes nothing. */
export function isTracking(name: string): boolean {
  const spelled = normalSpelling(name);
  return spelled.startsWith('utm_') || CLICK_IDS.has(spelled);
}

export const pairsOf = (query: string | Pairs): Pairs =>
  typeof query === 'string' ? [...new URLSearchParams(query)] : query;

/** Undefined if the text is not validly percent-encoded. */
export function decodePercent(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

export const originOf = (url: string): string => ORIGIN.exec(url)?.[0] ?? '';

/** The query is decoded on first use, so a signature over its text can be checked before that. */
class LazyTarget implements Target {
  private decoded?: Pairs;

  constructor(
    readonly path: string,
    readonly query: string,
  ) {}

  get pairs(): Pairs {
    return (this.decoded ??= pairsOf(this.query));
  }
}

export const targetOf = (path: string, query: string): Target => new LazyTarget(path, query);

export function parseTarget(target: string): Target {
  const rest = target.slice(originOf(target).length);
  const mark = rest.indexOf('?');
  return mark < 0 ? targetOf(rest, '') : targetOf(rest.slice(0, mark), rest.slice(mark + 1));
}
