import { SourceError, type Place } from '../sources/source.js';

const MAX_LAYERS = 2;
const READ = ['gzip', 'x-gzip', 'deflate', 'br'];
const NOT_READ = ['zstd', 'compress'];

/** The codings that a `Content-Encoding` header names, in the order in which they were applied. */
export function contentCodings(header: string, place: Place): string[] {
  // Stores repeat whatever the uploader set, such as utf-8 or aws-chunked, and browsers pass over that.
  const codings = header
    .toLowerCase()
    .split(',')
    .map((coding) => coding.trim())
    .filter((coding) => READ.includes(coding) || NOT_READ.includes(coding));
  if (codings.length <= MAX_LAYERS && codings.every((coding) => READ.includes(coding))) return codings;
  const named = codings.slice(0, MAX_LAYERS + 1).join(', ');
  throw new SourceError(place, `sent it encoded as ${named}, which is not read`, { code: 'bad_encoding' });
}
