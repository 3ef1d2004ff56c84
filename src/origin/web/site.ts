import type { Dispatcher } from 'undici';
import type { Cause } from '../sources/source.js';

export type Headers = Readonly<Record<string, string>>;
export type Response = Dispatcher.ResponseData;

/** How to ask the servers behind some URLs. */
export interface Site {
  readonly dispatcher: Dispatcher;
  /** Added to every URL that lacks it, with its `?`. */
  readonly search?: string;
  /** Those that a GET needs, such as its credentials. They go to no other site. */
  headers?(url: URL): Headers | Promise<Headers>;
  /** Finds the cause in an answer that is not the file. */
  explain?(response: Response): Promise<Cause>;
}

export function headerOf({ headers }: Response, name: string): string | undefined {
  const value = headers[name];
  return Array.isArray(value) ? value[0] : value;
}

/** A header that is a list, from all its lines. */
export const listOf = ({ headers }: Response, name: string): string =>
  [headers[name] ?? []].flat().join(', ');

/** Everything but RFC 3986's unreserved characters and `/` is escaped, which is also how S3 spells a key. */
export const escapePath = (path: string): string =>
  encodeURIComponent(path)
    .replaceAll('%2F', '/')
    .replaceAll(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
