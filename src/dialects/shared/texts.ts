import { invalidQuery, quote } from '../../image/errors.js';
import { colourArgument } from '../../operations/arguments.js';
import { decodePercent } from '../../query/target.js';

export function oneOf<const Choice extends string>(
  text: string,
  choices: readonly Choice[],
  label: string,
): Choice {
  const choice = choices.find((known) => known === text);
  if (choice !== undefined) return choice;
  throw invalidQuery(`${label}: ${quote(text)} is not one of ${choices.join(', ')}.`);
}

export function percentDecoded(text: string): string {
  const decoded = decodePercent(text);
  if (decoded === undefined) throw invalidQuery(`${quote(text)} is not validly percent-encoded.`);
  return decoded;
}

export function fromBase64(text: string, label: string): Buffer {
  if (/^[\w+/-]*={0,2}$/.test(text)) return Buffer.from(text, 'base64url');
  throw invalidQuery(`${label}: ${quote(text)} is not base64.`);
}

/** Channels from 0 to 255 as hex digits, which are safe among an operation's arguments. */
export const hexOf = (channels: readonly number[]): string =>
  channels.map((level) => Math.round(level).toString(16).padStart(2, '0')).join('');

const COLOUR = colourArgument();

/** A CSS name or hex digits, as eight hex digits. */
export function colourOf(text: string, label: string): string {
  const colour = COLOUR.safeParse(text).data;
  if (colour) return hexOf(colour.map((share) => 255 * share));
  throw invalidQuery(`${label}: ${quote(text)} is not a colour.`);
}

/** For an option that would change the picture, and so is never passed over. */
export const lacking = (name: string): Error =>
  invalidQuery(`The option ${quote(name)} is not supported here.`);

export const listOf = (text = ''): string[] =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);

/** Our name for a format. */
export const formatName = (name: string): string =>
  name === 'jpg' ? 'jpeg' : name === 'tif' ? 'tiff' : name;

/** The last part of a path or URL, without its extension. */
export const baseName = (location: string): string =>
  (location.split(/[?#]/, 1)[0].split('/').at(-1) ?? '').replace(/\.[^.]*$/, '');

/** Proxies merge the two slashes after a scheme that lies within a path. */
export const withSlashesBack = (location: string): string => location.replace(/^(https?):\/(?!\/)/i, '$1://');

export const isWebUrl = (location: string): boolean => /^https?:\/\//i.test(location);
