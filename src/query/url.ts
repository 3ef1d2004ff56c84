import type { z } from 'zod';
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

/** Sorted, so that equal queries give one URL. A list is joined with commas. */
export function queryString(query: Query | string): string {
  if (typeof query === 'string') return query;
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
}

/** The URL of a file of a configured source, transformed. `path` is `source/folder/name`, not escaped. */
export function imageUrl(
  path: string,
  query: Query | string = {},
  { base = '', key }: ImageUrlOptions = {},
): string {
  const escaped = path.split('/').filter(Boolean).map(encodeURIComponent).join('/');
  const url = [`${base.replace(/\/$/, '')}/v1/image/${escaped}`, queryString(query)]
    .filter(Boolean)
    .join('?');
  return key === undefined ? url : sign(url, key);
}
