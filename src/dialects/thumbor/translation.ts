import type { Reference, Translation, Translator } from '../dialect.js';
import type { OptionTable } from '../shared/option-table.js';
import { baseName, isWebUrl, lacking, withSlashesBack } from '../shared/texts.js';
import { applyFilter, type Draft, type Read } from './filters.js';
import type { FilterCall, Parts } from './grammar.js';
import type { Plan } from './plan.js';

/** What thumbor's and imagor's settings have in common. */
export interface Setup extends Pick<
  Plan,
  'flavour' | 'qualities' | 'pngAsJpeg' | 'maxSize' | 'maxPixels' | 'detector' | 'query'
> {
  readonly filters: OptionTable<Read>;
  readonly baseFilters?: readonly FilterCall[];
  readonly negotiates: readonly string[];
  /** Where bare paths lie, if the peer's file loader has a root. */
  readonly folder?: string;
  /** What a bare path is a URL with. */
  readonly urlStart: string;
  decode(image: string): string;
  cacheControl(maxAge?: number): string;
}

function referenceTo(image: string, setup: Setup): Reference {
  const { folder, urlStart } = setup;
  const location = withSlashesBack(setup.decode(image));
  if (isWebUrl(location)) return { url: location };
  const path = location.replace(/^\/+/, '');
  return { path, folder, orUrl: urlStart + path, hidesDotFiles: setup.flavour === 'imagor' };
}

export function translationOf(parts: Parts, setup: Setup): Translation<Plan> {
  const { image, filters, debug, smart, ...geometry } = parts;
  if (debug) throw lacking('debug');
  const { flavour, qualities, pngAsJpeg, maxSize, maxPixels } = setup;
  const plan: Plan = {
    ...geometry,
    ...{ flavour, qualities, pngAsJpeg, maxSize, maxPixels },
    ...{ noUpscale: false, focalBoxes: [], turn: 0, effects: [], raw: false },
    detector: smart ? setup.detector : undefined,
    query: { ...setup.query },
    url: parts.meta ? setup.decode(image) : undefined,
  };
  const draft: Draft = { plan, inputs: {}, referenceTo: (mark) => referenceTo(mark, setup) };
  for (const { name, args } of [...filters, ...(setup.baseFilters ?? [])])
    applyFilter(draft, setup.filters, name, args);
  const { attachment } = draft;
  return {
    original: referenceTo(image, setup),
    inputs: draft.inputs,
    plan,
    negotiates: plan.query.format === undefined ? setup.negotiates : [],
    manner: {
      cacheControl: setup.cacheControl(draft.maxAge),
      expires: draft.expires,
      disposition:
        attachment === undefined
          ? undefined
          : { type: 'attachment', name: attachment || baseName(setup.decode(image)) },
    },
  };
}

export const signingOf = (key: string | undefined, allowsUnsafe: boolean): Translator['signing'] =>
  key === undefined ? 'none' : allowsUnsafe ? 'optional' : 'required';

/** base64url with its padding, as both peers spell a signature. */
export const padded = (digest: Buffer): string =>
  digest.toString('base64').replaceAll('+', '-').replaceAll('/', '_');
