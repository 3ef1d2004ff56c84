import { expectAllocation } from '../../image/heap.js';
import { expectReplacing } from './memory.js';

/** The bytes of a `data:` URL, whatever it calls them; undefined for any other URL. */
export function dataOf(url: string): Uint8Array | undefined {
  const head = /^\s*data:([^,]{0,300}),/i.exec(url);
  if (!head) return undefined;
  const escaped = url.slice(head[0].length);
  expectAllocation(3 * Buffer.byteLength(escaped));
  expectReplacing(escaped, '%');
  const unescaped = (text: string): string =>
    text.replaceAll(/%[\da-f]{2}/gi, (code) => String.fromCharCode(Number.parseInt(code.slice(1), 16)));
  return /;\s*base64\s*$/i.test(head[1])
    ? Buffer.from(unescaped(escaped), 'base64')
    : Buffer.from(unescaped(Buffer.from(escaped).toString('latin1')), 'latin1');
}

export function dataUrl(mime: string, bytes: Uint8Array): string {
  expectAllocation(2 * bytes.length);
  return `data:${mime};base64,${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64')}`;
}
