import { create as contentDisposition } from 'content-disposition';
import type { Manner } from '../../dialects/dialect.js';
import { extensionOf, type Format } from '../../image/format.js';

const MAX_NAME_LENGTH = 200;

const extensionsOf = (format: Format): string[] => [
  extensionOf(format),
  format.name,
  ...(format.aliases ?? []),
];

/**
 * The value of Content-Disposition for `download`. The name ends in the result's extension: that of another
 * format gives way to it, and any other ending stays before it.
 */
export function dispositionOf(
  { type, name: download }: NonNullable<Manner['disposition']>,
  extension: string,
  formats: readonly Format[],
): string {
  const name =
    (download === 'true' ? '' : download)
      .replaceAll(/[\p{Cc}\p{Bidi_Control}/\\]/gu, '_')
      .slice(0, MAX_NAME_LENGTH) || 'image';
  const [, stem = name, ending = ''] = /^(.+)\.(\w*)$/s.exec(name) ?? [];
  const meant = formats.find((format) => extensionsOf(format).includes(ending.toLowerCase()));
  const isRight = ending.toLowerCase() === extension || (meant && extensionOf(meant) === extension);
  // Through UTF-8, which mends a surrogate that was cut in two.
  return contentDisposition(
    Buffer.from(isRight ? name : `${meant || !ending ? stem : name}.${extension}`).toString(),
    { type },
  );
}
