import { latin1 } from '../image/byte-reader.js';
import { TEXT_FIELDS, type TextField, type TextMetadata } from '../image/header.js';
import { decodeText, textEntries } from './comments.js';
import { INCH, type Density } from './density.js';
import { valuesOf, without, withNumber, withProperties, type Property } from './xmp-packet.js';

/** Where each text field goes: the standard property, if there is one. */
const PROPERTIES: Readonly<Record<TextField, Property>> = {
  title: { name: 'dc:title', form: 'Alt' },
  author: { name: 'dc:creator', form: 'Seq' },
  description: { name: 'dc:description', form: 'Alt' },
  copyright: { name: 'dc:rights', form: 'Alt' },
  created: { name: 'xmp:CreateDate', form: 'text' },
  software: { name: 'xmp:CreatorTool', form: 'text' },
  disclaimer: { name: 'scanline:Disclaimer', form: 'text' },
  warning: { name: 'scanline:Warning', form: 'text' },
  source: { name: 'dc:source', form: 'text' },
  comment: { name: 'exif:UserComment', form: 'Alt' },
};

/** The standard property takes only a date of ISO 8601, and the field any text. */
const ISO_DATE = /^\d{4}(-\d\d(-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;
const FREE_DATE: Property = { name: 'scanline:Created', form: 'text' };

/** Changes the density where the packet states one. */
export function xmpWithDensity(xmp: Uint8Array, { x, y }: Density): Uint8Array {
  const fraction = (value: number): string =>
    Number.isInteger(value) ? `${value}/1` : `${Math.round(1000 * value)}/1000`;
  const numbers = Object.entries({
    XResolution: fraction(x),
    YResolution: fraction(y),
    ResolutionUnit: INCH,
  });
  // As Latin-1, a packet keeps its bytes whatever they are.
  const packet = numbers.reduce(
    (text, [name, value]) => withNumber(text, `tiff:${name}`, value),
    latin1(xmp),
  );
  return Buffer.from(packet, 'latin1');
}

/** A new packet with nothing but the rights and the creators, if there are any. */
export function xmpCredits(xmp: Uint8Array): Uint8Array | undefined {
  const packet = decodeText(xmp);
  const credits = [PROPERTIES.copyright, PROPERTIES.author]
    .map((property) => [property, valuesOf(packet, property).filter((value) => value.trim())] as const)
    .filter(([, values]) => values.length > 0);
  return credits.length > 0 ? Buffer.from(withProperties('', credits)) : undefined;
}

/** The text fields that a packet holds. Several creators get a line each. */
export function xmpText(xmp: Uint8Array): TextMetadata {
  const packet = decodeText(xmp);
  const entries = TEXT_FIELDS.flatMap((field): [TextField, string][] => {
    const free = field === 'created' ? valuesOf(packet, FREE_DATE) : [];
    const values = free.length > 0 ? free : valuesOf(packet, PROPERTIES[field]);
    return values.length > 0 ? [[field, values.join('\n')]] : [];
  });
  return Object.fromEntries(entries);
}

/** The packet, or a new one, holding these fields. Those that it has already stay as they are, in all their languages. */
export function xmpWithText(xmp: Uint8Array | undefined, text: TextMetadata): Uint8Array | undefined {
  const held = xmp ? xmpText(xmp) : {};
  const changes = textEntries(text).filter(([field, value]) => held[field] !== value);
  if (changes.length === 0) return xmp;
  const properties = changes.map(
    ([field, value]) =>
      [field === 'created' && !ISO_DATE.test(value) ? FREE_DATE : PROPERTIES[field], [value]] as const,
  );
  const packet = xmp ? decodeText(xmp) : '';
  const redated = changes.some(([field]) => field === 'created');
  return Buffer.from(withProperties(redated ? without(packet, FREE_DATE.name) : packet, properties));
}
