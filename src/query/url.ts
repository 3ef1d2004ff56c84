import type { z } from 'zod';
import { checkOptionNames } from './option-names.js';
import type { Parameters } from './parameters.js';
import { sign } from './signature.js';

type Scalar = string | number | boolean;

/** A parameter that is read into something richer, such as a colour, is given as its text. */
type Given<Value> = Value extends Scalar ? Value : string;

/** The parameters of a transform. Any other name is an operation's, with its arguments as the value. */
export type Query = {
  readonly [Name in Exclude<keyof Parameters, 'ops' | 's'>]?: Given<NonNullable<z.output<Parameters[Name]>>>;
} & { readonly ops?: string | readonly string[] } & Readonly<
    Record<string, Scalar | readonly Scalar[] | undefined>
  >;

export type AnyQuery = Query | URLSearchParams | string;

/** Sorted, so that equal queries give one URL. A list is joined with commas. */
export function queryString(query: AnyQuery): string {
  if (typeof query === 'string' || query instanceof URLSearchParams) return String(query);
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  return given
    .map(([name, value]) => `${encodeURIComponent(name)}=${encodeURIComponent(String(value))}`)
    .sort()
    .join('&');
}

export interface ImageUrlOptions {
  /** Where the service is, with any prefix. Without it the result is a path. */
  readonly base?: string;
  /** Signs the URL. */
  readonly key?: string;
  /** Set it if a proxy takes the path of `base` off before the service sees it. That part is then not signed. */
  readonly stripsPrefix?: boolean;
}

/** The URL of a file of a configured source, transformed. `path` is `source/folder/name`, not escaped. */
export function imageUrl(path: string, query: AnyQuery = {}, options: ImageUrlOptions = {}): string {
  checkOptionNames(options, ['base', 'key', 'stripsPrefix']);
  const { key, stripsPrefix } = options;
  const base = options.base?.replace(/\/$/, '') ?? '';
  const escaped = path.split('/').filter(Boolean).map(encodeURIComponent).join('/');
  const target = [`/v1/image/${escaped}`, queryString(query)].filter(Boolean).join('?');
  if (key === undefined) return base + target;
  return stripsPrefix ? base + sign(target, key) : sign(base + target, key);
}

export interface SrcsetOptions extends ImageUrlOptions {
  /** In pixels. The default is a ladder from 320 to 2560. */
  readonly widths?: readonly number[];
  /** Pixel ratios such as `[1, 2]`, in place of widths, for a picture whose size the query fixes. */
  readonly ratios?: readonly number[];
}

const USUAL_WIDTHS = [320, 480, 640, 960, 1280, 1920, 2560];

/** The value of a `srcset` attribute. If the query has both `w` and `h`, each width keeps their proportion. */
export function srcset(path: string, query: AnyQuery = {}, options: SrcsetOptions = {}): string {
  const { widths = USUAL_WIDTHS, ratios, ...forUrls } = options;
  checkOptionNames(options, ['base', 'key', 'stripsPrefix', 'widths', 'ratios']);
  const pairs = [...new URLSearchParams(queryString(query))];
  const {
    w,
    width = w,
    h,
    height = h,
    ...others
  } = Object.fromEntries(pairs) as Partial<Record<string, string>>;
  const heightAt = (pixels: number): number | undefined =>
    width && height ? Math.max(1, Math.round((pixels * Number(height)) / Number(width))) : undefined;
  const candidates = ratios
    ? ratios.map((dpr) => [{ ...Object.fromEntries(pairs), dpr }, `${dpr}x`] as const)
    : widths.map((pixels) => [{ ...others, w: pixels, h: heightAt(pixels) }, `${pixels}w`] as const);
  return candidates.map(([one, size]) => `${imageUrl(path, one, forUrls)} ${size}`).join(', ');
}
