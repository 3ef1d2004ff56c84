// Builds HEIF files out of the coded pictures of others.
import { box, boxesIn, field } from '../../src/isobmff/boxes.js';
import { heifFile, parseMeta, piecesOf } from '../../src/isobmff/items.js';

export const property = (type, ...parts) => ({
  type,
  body: Buffer.concat(parts.map((part) => Buffer.from(part))),
});
export const sizeProperty = (width, height) =>
  property('ispe', field(4, 0), field(4, width), field(4, height));
export const nclx = (matrix, fullRange) =>
  property('colr', 'nclx', field(2, 1), field(2, 13), field(2, matrix), [fullRange ? 0x80 : 0]);

/** The primary item of a file with its data, its coding's properties, and these others. */
export function itemOf(file, ...properties) {
  const { primary } = parseMeta(boxesIn(file).find(({ type }) => type === 'meta').body);
  const kept = primary.properties.filter(({ type }) => ['ispe', 'av1C', 'hvcC'].includes(type));
  return { ...primary, properties: [...kept, ...properties], data: Buffer.concat(piecesOf(primary, file)) };
}

export const derivedItem = (id, type, inputs, properties, data = Buffer.alloc(0)) => ({
  id,
  type,
  labels: Uint8Array.of(0),
  properties,
  references: [{ type: 'dimg', to: inputs.map((input) => input.id) }],
  data,
});

/** `tiles` is one item of 64x64 for all places, or a function of the place's number. Their data is in the grid's order. */
export function gridOf(
  brand,
  tiles,
  columns,
  rows,
  { width = 64 * columns, height = 64 * rows, properties = [] } = {},
) {
  const all = Array.from({ length: columns * rows }, (_, at) =>
    typeof tiles === 'function' ? { ...tiles(at), id: at + 1 } : tiles,
  );
  const layout = Buffer.concat([Buffer.of(0, 0, rows - 1, columns - 1), field(2, width), field(2, height)]);
  const grid = derivedItem(-1, 'grid', all, [sizeProperty(width, height), ...properties], layout);
  // `heifFile` writes the data of its last item first, and the primary item's last, so the grid's is given twice.
  const file = heifFile(
    [brand, 'mif1'],
    [grid, ...new Set(all.toReversed()), { ...grid, id: -2, references: [] }],
  );
  const locations = file.indexOf('iloc') + 12;
  const offsetOf = (item) => locations + 14 * item + 6;
  file.copy(file, offsetOf(0), offsetOf(new Set(all).size + 1), offsetOf(new Set(all).size + 1) + 4);
  return file.subarray(0, -layout.length);
}

/** A track of 64x64 HEVC pictures, 10 to the second, with no still picture. `keys` counts from 1. */
export function sequenceOf(items, keys) {
  const table = (type, ...numbers) => box(type, ...[0, ...numbers].map((value) => field(4, value)));
  const config = items[0].properties.find(({ type }) => type === 'hvcC').body;
  const entry = box(
    'hvc1',
    Buffer.alloc(24),
    field(2, 64),
    field(2, 64),
    Buffer.alloc(50),
    box('hvcC', config),
  );
  const head = (offset) => {
    const tables = box(
      'stbl',
      box('stsd', field(4, 0), field(4, 1), entry),
      table('stts', 1, items.length, 1),
      table('stsc', 1, 1, items.length, 1),
      table('stsz', 0, items.length, ...items.map(({ data }) => data.length)),
      table('stco', 1, offset),
      ...(keys ? [table('stss', keys.length, ...keys)] : []),
    );
    const media = box('mdia', table('mdhd', 0, 0, 10, items.length), box('minf', tables));
    const movie = box('moov', box('trak', table('tkhd', 0, 0, 1, 0, items.length), media));
    return Buffer.concat([box('ftyp', 'msf1', field(4, 0), 'msf1', 'hevc'), movie]);
  };
  return Buffer.concat([head(head(0).length + 8), box('mdat', ...items.map(({ data }) => data))]);
}
