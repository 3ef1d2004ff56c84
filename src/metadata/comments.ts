import { isUtf8 } from 'node:buffer';
import { TEXT_FIELDS, type TextField, type TextMetadata } from '../image/header.js';

// Formats with nothing but free comments (JPEG, GIF, Netpbm) hold the text fields as "Keyword: value".

/** The PNG keyword of each field. */
export const KEYWORDS: Readonly<Record<TextField, string>> = {
  title: 'Title',
  author: 'Author',
  description: 'Description',
  copyright: 'Copyright',
  created: 'Creation Time',
  software: 'Software',
  disclaimer: 'Disclaimer',
  warning: 'Warning',
  source: 'Source',
  comment: 'Comment',
};

export function fieldOfKeyword(keyword: string): TextField | undefined {
  return TEXT_FIELDS.find((field) => KEYWORDS[field].toLowerCase() === keyword.toLowerCase());
}

/** The fields that are present, in their fixed order. */
export function textEntries(text: TextMetadata): [TextField, string][] {
  return TEXT_FIELDS.flatMap((field): [TextField, string][] =>
    text[field] === undefined ? [] : [[field, text[field]]],
  );
}

/** The field that a comment names, and its value. */
export function splitComment(comment: string): [TextField, string] | undefined {
  const match = /^([A-Za-z ]{1,16}): ?/.exec(comment);
  const field = match && fieldOfKeyword(match[1]);
  return field ? [field, comment.slice(match[0].length)] : undefined;
}

/** One comment for each field. `comment` itself goes bare, as other programs expect, unless it would be misread. */
export function commentsFor(text: TextMetadata): Uint8Array[] {
  return textEntries(text).map(([field, value]) => {
    const bare = field === 'comment' && value !== '' && !splitComment(value);
    return new TextEncoder().encode(bare ? value : `${KEYWORDS[field]}: ${value}`);
  });
}

/** Text that states no encoding: UTF-8 if it is valid as that, and else Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return buffer.toString(isUtf8(buffer) ? 'utf8' : 'latin1');
}

/** A second value for a field goes on a new line. */
export function addText(text: TextMetadata, field: TextField, value: string): void {
  text[field] = text[field] === undefined ? value : `${text[field]}\n${value}`;
}

/** Takes in one comment of a file. Some writers end theirs with a NUL. */
export function addComment(text: TextMetadata, bytes: Uint8Array): void {
  const comment = decodeText(bytes.at(-1) === 0 ? bytes.subarray(0, -1) : bytes);
  addText(text, ...(splitComment(comment) ?? ['comment', comment]));
}
