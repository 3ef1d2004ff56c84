import { latin1, matchesAt, viewOf } from '../image/byte-reader.js';
import { corrupt } from '../image/errors.js';
import { combineOrientations, type Orientation } from '../image/orientation.js';
import { intersect, wholeOf, type Region, type Size } from '../image/picture.js';
import type { Signal } from './planes/coded.js';
import { Fields } from './boxes.js';
import type { Item, Meta } from './items.js';

const ALPHA_TYPES = /urn:mpeg:mpegB:cicp:systems:auxiliary:alpha|urn:mpeg:hevc:2015:auxid:1\0/;
/** irot counts quarter turns anticlockwise. imir swaps top and bottom for 0, and left and right for 1. */
const TURNS = [1, 8, 3, 6] as const;
const MIRRORS = [4, 2] as const;

/** What the items say about the primary picture. */
export interface HeifPicture {
  /** As coded. */
  readonly size: Size;
  /** The clean aperture: the part of that which is shown. */
  readonly region: Region;
  readonly orientation: Orientation;
  readonly bitDepth: number;
  readonly grey: boolean;
  /** The picture's alpha, or that of each of its tiles in their order. */
  readonly alphas: readonly Item[];
  readonly premultiplied: boolean;
  readonly profile?: Uint8Array;
  /** From `nclx`, which overrides what the coded data says. */
  readonly signal?: Signal;
  readonly peakNits?: number;
}

export const propertyOf = (item: Item, type: string): Uint8Array | undefined =>
  item.properties.find((property) => property.type === type)?.body;
export const refersTo = (item: Item, type: string, ids: ReadonlySet<number>): boolean =>
  item.references.some((link) => link.type === type && link.to.some((id) => ids.has(id)));

/** The tiles of a grid; none for a plain image. */
export function tilesOf(item: Item, { items }: Meta): Item[] {
  return item.references
    .filter(({ type }) => type === 'dimg')
    .flatMap(({ to }) => to.flatMap((id) => items.get(id) ?? []));
}

export function sizeOf(item: Item): Size | undefined {
  const body = propertyOf(item, 'ispe');
  const fields = body && new Fields(body.subarray(4));
  return fields && { width: fields.number(4), height: fields.number(4) };
}

/** Its four fractions are a size, and the offset of its centre from the image's. */
function apertureOf(item: Item, size: Size): Region {
  const body = propertyOf(item, 'clap');
  if (!body || body.length < 32) return wholeOf(size);
  const [width, height, right, down] = [0, 8, 16, 24].map(
    (at) => viewOf(body).getInt32(at) / viewOf(body).getInt32(at + 4),
  );
  const [x, y] = [
    Math.floor(right + (size.width - width) / 2),
    Math.floor(down + (size.height - height) / 2),
  ];
  return (
    intersect({ x, y, width: Math.round(width), height: Math.round(height) }, wholeOf(size)) ?? wholeOf(size)
  );
}

export function samplesOf(coded: Item): { bitDepth: number; grey: boolean } {
  const [av1, hevc] = [propertyOf(coded, 'av1C'), propertyOf(coded, 'hvcC')];
  if (av1) return { bitDepth: av1[2] & 0x40 ? (av1[2] & 0x20 ? 12 : 10) : 8, grey: Boolean(av1[2] & 0x10) };
  return hevc ? { bitDepth: 8 + (hevc[17] & 7), grey: (hevc[16] & 3) === 0 } : { bitDepth: 8, grey: false };
}

function alphasOf(primary: Item, tiles: readonly Item[], { items }: Meta): Item[] {
  const byOwner = new Map<number, Item>();
  for (const item of items.values()) {
    if (!ALPHA_TYPES.test(latin1(propertyOf(item, 'auxC') ?? new Uint8Array()))) continue;
    for (const { type, to } of item.references)
      for (const id of type === 'auxl' ? to : []) byOwner.set(id, byOwner.get(id) ?? item);
  }
  const owners = byOwner.has(primary.id) ? [primary] : tiles;
  const alphas = owners.flatMap(({ id }) => byOwner.get(id) ?? []);
  return alphas.length === owners.length ? alphas : [];
}

function signalOf(nclx: Uint8Array): Signal {
  const fields = new Fields(nclx.subarray(4));
  const [primaries, transfer, matrix] = [fields.number(2), fields.number(2), fields.number(2)];
  return { primaries, transfer, matrix, fullRange: fields.number(1) >= 0x80 };
}

/** The brightest light in the picture or, failing that, on the display that it was made on. */
function peakOf(item: Item): number | undefined {
  const [content, display] = [propertyOf(item, 'clli'), propertyOf(item, 'mdcv')];
  const ofContent = content && content.length >= 2 ? viewOf(content).getUint16(0) : 0;
  const ofDisplay = display && display.length >= 20 ? viewOf(display).getUint32(16) / 10_000 : 0;
  return ofContent || ofDisplay || undefined;
}

export function describePicture(meta: Meta): HeifPicture {
  const { primary } = meta;
  const size = sizeOf(primary);
  if (!size) throw corrupt('The image does not give its size.');
  const tiles = tilesOf(primary, meta);
  const coded = tiles.at(0) ?? primary;
  const colours = [...primary.properties, ...coded.properties]
    .filter(({ type }) => type === 'colr')
    .map(({ body }) => body);
  const nclx = colours.find((body) => matchesAt(body, 'nclx') && body.length >= 11);
  const moves = primary.properties.flatMap(({ type, body }) =>
    type === 'irot' ? [TURNS[body[0] & 3]] : type === 'imir' ? [MIRRORS[body[0] & 1]] : [],
  );
  const alphas = alphasOf(primary, tiles, meta);
  const alphaIds = new Set(alphas.map(({ id }) => id));
  return {
    size,
    region: apertureOf(primary, size),
    orientation: moves.reduce(combineOrientations, 1),
    ...samplesOf(coded),
    alphas,
    premultiplied: [primary, coded].some((item) => refersTo(item, 'prem', alphaIds)),
    profile: colours.find((body) => matchesAt(body, 'prof') || matchesAt(body, 'rICC'))?.subarray(4),
    signal: nclx && signalOf(nclx),
    peakNits: peakOf(primary) ?? peakOf(coded),
  };
}
