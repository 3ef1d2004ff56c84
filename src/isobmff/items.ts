import { corrupt } from '../image/errors.js';
import { box, boxesIn, field, Fields, openFull, type Box } from './boxes.js';
import type { Extent, Location } from './media.js';

// The items of a HEIF file (ISO/IEC 23008-12): read from its meta box, and written as a file of their own.

const MAX_PIECES = 200_000;

export function checkPieces(count: number): void {
  if (count > MAX_PIECES) throw corrupt(`The image's data is in more than ${MAX_PIECES} pieces.`);
}

export interface Property extends Box {
  readonly essential: boolean;
}

export interface Item {
  readonly id: number;
  readonly type: string;
  /** Its name and, for a `mime` item, its content type, each ending in a NUL. */
  readonly labels: Uint8Array;
  properties: Property[];
  readonly references: { readonly type: string; readonly to: readonly number[] }[];
  /** Within the file, or within `inline` if there is that. A length of 0 runs to the end. */
  extents: Extent[];
  inline?: Uint8Array;
}

export interface Meta {
  readonly primary: Item;
  readonly items: ReadonlyMap<number, Item>;
}

function readInfo(iinf: Box): Map<number, Item> {
  const { version, fields: list } = openFull(iinf);
  list.take(version === 0 ? 2 : 4);
  const entries = boxesIn(list.take())
    .map(openFull)
    .filter((entry) => entry.version >= 2);
  return new Map(
    entries.map(({ version: entryVersion, fields }) => {
      const id = fields.number(entryVersion === 2 ? 2 : 4);
      fields.take(2);
      return [
        id,
        { id, type: fields.type(), labels: fields.take(), properties: [], references: [], extents: [] },
      ];
    }),
  );
}

function readLocations(iloc: Box, idat: Box | undefined, items: Meta['items']): void {
  const { version, fields } = openFull(iloc);
  const sizes = fields.number(2);
  const [offsetSize, lengthSize, baseSize, indexSize] = [12, 8, 4, 0].map((shift) => (sizes >> shift) & 15);
  const idSize = version < 2 ? 2 : 4;
  for (let count = fields.number(idSize), total = 0; count > 0; count--) {
    const item = items.get(fields.number(idSize));
    const inline = version > 0 && (fields.number(2) & 15) === 1;
    fields.take(2);
    const base = fields.number(baseSize);
    const length = fields.number(2);
    checkPieces((total += length));
    const extents = Array.from({ length }, () => {
      fields.take(version > 0 ? indexSize : 0);
      return { offset: base + fields.number(offsetSize), length: fields.number(lengthSize) };
    });
    if (item) Object.assign(item, { extents, inline: inline ? (idat?.body ?? new Uint8Array()) : undefined });
  }
}

function readReferences(iref: Box, items: Meta['items']): void {
  const { version, fields: list } = openFull(iref);
  const idSize = version === 0 ? 2 : 4;
  for (const { type, body } of boxesIn(list.take())) {
    const fields = new Fields(body);
    items
      .get(fields.number(idSize))
      ?.references.push({ type, to: Array.from({ length: fields.number(2) }, () => fields.number(idSize)) });
  }
}

function readProperties(iprp: Box, items: Meta['items']): void {
  const children = boxesIn(iprp.body);
  const pool = boxesIn(children.find(({ type }) => type === 'ipco')?.body ?? new Uint8Array());
  for (const { version, flags, fields } of children.filter(({ type }) => type === 'ipma').map(openFull)) {
    const [linkSize, essentialBit] = flags & 1 ? [2, 0x8000] : [1, 0x80];
    for (let count = fields.number(4); count > 0; count--) {
      const item = items.get(fields.number(version === 0 ? 2 : 4));
      for (let links = fields.number(1); links > 0; links--) {
        const link = fields.number(linkSize);
        const property: Box | undefined = pool[(link & (essentialBit - 1)) - 1];
        if (item && property && item.properties.length < 64)
          item.properties.push({ ...property, essential: link >= essentialBit });
      }
    }
  }
}

/** A sequence's meta box may hold only metadata. */
export const hasPicture = (body: Uint8Array): boolean =>
  boxesIn(body.subarray(4)).some(({ type }) => type === 'pitm');

export function parseMeta(body: Uint8Array): Meta {
  const boxes = boxesIn(body.subarray(4));
  const [pitm, iinf, iloc, iprp, iref, idat] = ['pitm', 'iinf', 'iloc', 'iprp', 'iref', 'idat'].map((name) =>
    boxes.find(({ type }) => type === name),
  );
  if (!pitm || !iinf || !iloc || !iprp) throw corrupt("The image's meta box does not describe a picture.");
  const items = readInfo(iinf);
  readLocations(iloc, idat, items);
  readProperties(iprp, items);
  if (iref) readReferences(iref, items);
  const { version, fields } = openFull(pitm);
  const primary = items.get(fields.number(version === 0 ? 2 : 4));
  if (!primary) throw corrupt("The image's primary item is missing.");
  return { primary, items };
}

/** Whether only the file's length tells where the item's data ends. */
export const runsToEnd = ({ extents, inline }: Item): boolean =>
  !inline && extents.some(({ length }) => length === 0);

export function locationOf({ extents, inline }: Item, fileLength: number): Location {
  const end = inline?.length ?? fileLength;
  return {
    inline,
    extents: extents.map(({ offset, length }) => ({ offset, length: length || Math.max(end - offset, 0) })),
  };
}

/** The pieces of an item's data. Undefined if the file ends before them. */
export function piecesOf({ extents, inline }: Item, file: Uint8Array): Uint8Array[] | undefined {
  const whole = inline ?? file;
  if (extents.some(({ offset, length }) => offset + length > whole.length)) return undefined;
  return extents.map(({ offset, length }) =>
    whole.subarray(offset, length === 0 ? undefined : offset + length),
  );
}

export interface FilledItem extends Omit<Item, 'extents'> {
  readonly data: Uint8Array;
}

/** An item whose data is in pieces, which are never joined. */
export interface PiecedItem extends Omit<Item, 'extents'> {
  readonly pieces: readonly Uint8Array[];
}

const fullBox = (
  type: string,
  version: number,
  flags: number,
  parts: readonly (Uint8Array | string)[],
): Buffer =>
  box(type, field(1, version), field(3, flags), Buffer.concat(parts.map((part) => Buffer.from(part))));

/** Each property is written once, however many items have it. */
function propertiesBox(items: readonly PiecedItem[]): Buffer {
  const pool = new Map<Uint8Array, Property>(
    items.flatMap(({ properties }) => properties.map((property) => [property.body, property] as const)),
  );
  const places = new Map([...pool.keys()].map((body, index) => [body, index + 1]));
  if (items.length > 0xffff || pool.size > 0x7fff) throw corrupt('The image has too many parts.');
  const [linkSize, essentialBit] = pool.size > 0x7f ? [2, 0x8000] : [1, 0x80];
  const associations = items.flatMap(({ properties }, index) => [
    field(2, index + 1),
    field(1, properties.length),
    ...properties.map(({ body, essential }) =>
      field(linkSize, (places.get(body) ?? 0) + (essential ? essentialBit : 0)),
    ),
  ]);
  return box(
    'iprp',
    box('ipco', Buffer.concat([...pool.values()].map(({ type, body }) => box(type, body)))),
    fullBox('ipma', 0, linkSize - 1, [field(4, items.length), ...associations]),
  );
}

const lengthOf = ({ pieces }: PiecedItem): number => pieces.reduce((sum, { length }) => sum + length, 0);

/**
 * A file of just these items, the first being the primary one. They are numbered afresh. Their data goes in
 * the opposite order, so that a reader meets metadata and alpha before the picture.
 */
export function heifPieces(brands: readonly string[], items: readonly PiecedItem[]): Uint8Array[] {
  const properties = propertiesBox(items);
  const numbers = new Map(items.map(({ id }, index) => [id, index + 1]));
  const idOf = (id: number): Buffer => field(2, numbers.get(id) ?? 0);
  const references = items.flatMap(({ id, references: all }) =>
    all
      .filter(({ to }) => to.every((other) => numbers.has(other)))
      .map(({ type, to }) => box(type, idOf(id), field(2, to.length), Buffer.concat(to.map(idOf)))),
  );
  const dataBytes = items.reduce((sum, item) => sum + lengthOf(item), 0);
  const head = (dataStart: number): Buffer => {
    let offset = dataStart + dataBytes;
    const locations = items.flatMap((item) => [
      idOf(item.id),
      field(2, 0),
      field(2, 1),
      field(4, (offset -= lengthOf(item))),
      field(4, lengthOf(item)),
    ]);
    const meta = fullBox('meta', 0, 0, [
      fullBox('hdlr', 0, 0, [field(4, 0), 'pict', Buffer.alloc(13)]),
      fullBox('pitm', 0, 0, [field(2, 1)]),
      fullBox('iloc', 0, 0, [field(2, 0x4400), field(2, items.length), ...locations]),
      fullBox('iinf', 0, 0, [
        field(2, items.length),
        ...items.map(({ id, type, labels }) => fullBox('infe', 2, 0, [idOf(id), field(2, 0), type, labels])),
      ]),
      ...(references.length > 0 ? [fullBox('iref', 0, 0, references)] : []),
      properties,
    ]);
    const ftyp = box('ftyp', brands[0], field(4, 0), ...brands);
    return Buffer.concat([ftyp, meta, field(4, dataBytes + 8), Buffer.from('mdat')]);
  };
  return [head(head(0).length), ...items.toReversed().flatMap(({ pieces }) => pieces)];
}

/** As `heifPieces`, in one piece. */
export function heifFile(brands: readonly string[], items: readonly FilledItem[]): Uint8Array {
  const pieced = items.map((item) => ({ ...item, pieces: [item.data] }));
  return Buffer.concat(heifPieces(brands, pieced));
}
