import type { IncomingHttpHeaders } from 'node:http';

// Conditional and range requests: RFC 9110, sections 13 and 14.

export interface Validators {
  /** Strong, and with its quotes. */
  readonly etag: string;
  /** An HTTP date. */
  readonly lastModified?: string;
  /** In milliseconds: a copy with an earlier date is never current, whatever `lastModified` says. */
  readonly noEarlierThan?: number;
}

/** From `start` up to, but not including, `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

function lists(header: string, etag: string, comparison: 'strong' | 'weak'): boolean {
  const wanted = ['*', etag, ...(comparison === 'weak' ? [`W/${etag}`] : [])];
  return header.split(',').some((tag) => wanted.includes(tag.trim()));
}

/** How much later the result is than a date. NaN, which fails every comparison, if either is unknown. */
const laterThan = (date: string, { lastModified = '', noEarlierThan = 0 }: Validators): number =>
  Math.max(Date.parse(lastModified), noEarlierThan) - Date.parse(date);

/** The status that the request's preconditions call for in place of the result, if any. */
export function preconditionStatus(
  headers: IncomingHttpHeaders,
  validators: Validators,
): 304 | 412 | undefined {
  const { 'if-match': match, 'if-unmodified-since': unmodifiedSince } = headers;
  const { 'if-none-match': noneMatch, 'if-modified-since': modifiedSince } = headers;
  if (
    match
      ? !lists(match, validators.etag, 'strong')
      : unmodifiedSince && laterThan(unmodifiedSince, validators) > 0
  )
    return 412;
  if (
    noneMatch
      ? lists(noneMatch, validators.etag, 'weak')
      : modifiedSince && laterThan(modifiedSince, validators) <= 0
  )
    return 304;
  return undefined;
}

/** The one range of `size` bytes that is asked for. Several, or a malformed one, get the whole result. */
export function requestedRange(
  { range, 'if-range': ifRange }: IncomingHttpHeaders,
  { etag, lastModified }: Validators,
  size: number,
): ByteRange | 'unsatisfiable' | undefined {
  if (!range || (ifRange !== undefined && ifRange !== etag && ifRange !== lastModified)) return undefined;
  const [, first, last] = /^bytes= *(\d*)-(\d*)$/i.exec(range) ?? [];
  if (!(first || last) || (first && last && Number(last) < Number(first))) return undefined;
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  const end = first && last ? Math.min(Number(last) + 1, size) : size;
  return start < end ? { start, end } : 'unsatisfiable';
}
