import { latin1, matchesAt, viewOf } from '../image/byte-reader.js';
import { corrupt } from '../image/errors.js';
import { combineOrientations, orientedSize, storedRegion, type Orientation } from '../image/orientation.js';
import { intersect, wholeOf, type Region, type Size } from '../image/picture.js';
import { Fields, type Box } from './boxes.js';
import type { Item, Meta } from './items.js';
import type { Signal } from './planes/codec.js';

const ALPHA_TYPES = /urn:mpeg:mpegB:cicp:systems:auxiliary:alpha|urn:mpeg:hevc:2015:auxid:1\0/;
/** irot counts quarter turns anticlockwise. imir swaps top and bottom for 0, and left and right for 1. */
const TURNS = [1, 8, 3, 6] as const;
const MIRRORS = [4, 2] as const;
const MAX_DERIVATIONS = 16;

/** What the items say about the primary picture. */
export interface HeifPicture {
  /** The primary item, or the grid or coded image that it is derived from. */
  readonly base: Item;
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

/** The tiles of a grid, or the input of another derived image; none for a coded one. */
export function tilesOf(item: Item, { items }: Meta): Item[] {
  return item.references
    .filter(({ type }) => type === 'dimg')
    .flatMap(({ to }) => to.flatMap((id) => items.get(id) ?? []));
}

/** An item and, while that is an identity (`iden`), those that it is derived from. */
export function lineageOf(item: Item, meta: Meta): Item[] {
  const lineage = [item];
  for (let last = item; last.type === 'iden'; lineage.push(last)) {
    const inputs = tilesOf(last, meta);
    if (inputs.length !== 1 || lineage.length > MAX_DERIVATIONS)
      throw corrupt('The image is derived from another, but does not lead to exactly one.');
    [last] = inputs;
  }
  return lineage;
}

export const baseOf = (item: Item, meta: Meta): Item => lineageOf(item, meta).toReversed()[0];

export function sizeOf(item: Item): Size | undefined {
  const body = propertyOf(item, 'ispe');
  const fields = body && new Fields(body.subarray(4));
  return fields && { width: fields.number(4), height: fields.number(4) };
}

/** Its four fractions are a size, and the offset of its centre from the image's. */
function apertureOf(body: Uint8Array, size: Size): Region {
  if (body.length < 32) return wholeOf(size);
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

/** Crops, turns and mirrors apply in their order, each to the result of those before it. */
function placementOf(properties: readonly Box[], size: Size): Pick<HeifPicture, 'region' | 'orientation'> {
  let region = wholeOf(size);
  let orientation: Orientation = 1;
  for (const { type, body } of properties) {
    if (type === 'irot') orientation = combineOrientations(orientation, TURNS[body[0] & 3]);
    else if (type === 'imir') orientation = combineOrientations(orientation, MIRRORS[body[0] & 1]);
    else if (type === 'clap') {
      const inner = storedRegion(apertureOf(body, orientedSize(region, orientation)), region, orientation);
      region = { ...inner, x: region.x + inner.x, y: region.y + inner.y };
    }
  }
  return { region, orientation };
}

function samplesOf(coded: Item): { bitDepth: number; grey: boolean } {
  const [av1, hevc] = [propertyOf(coded, 'av1C'), propertyOf(coded, 'hvcC')];
  if (av1) return { bitDepth: av1[2] & 0x40 ? (av1[2] & 0x20 ? 12 : 10) : 8, grey: Boolean(av1[2] & 0x10) };
  return hevc ? { bitDepth: 8 + (hevc[17] & 7), grey: (hevc[16] & 3) === 0 } : { bitDepth: 8, grey: false };
}

function alphasOf(lineage: readonly Item[], tiles: readonly Item[], { items }: Meta): Item[] {
  const byOwner = new Map<number, Item>();
  for (const item of items.values()) {
    if (!ALPHA_TYPES.test(latin1(propertyOf(item, 'auxC') ?? new Uint8Array()))) continue;
    for (const { type, to } of item.references)
      for (const id of type === 'auxl' ? to : []) byOwner.set(id, byOwner.get(id) ?? item);
  }
  const owner = lineage.find(({ id }) => byOwner.has(id));
  const owners = owner ? [owner] : tiles;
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
  const lineage = lineageOf(meta.primary, meta);
  const base = baseOf(meta.primary, meta);
  const size = sizeOf(base);
  if (!size) throw corrupt('The image does not give its size.');
  const tiles = tilesOf(base, meta);
  const coded = tiles.at(0) ?? base;
  const described = [...lineage, coded];
  const colours = described
    .flatMap(({ properties }) => properties)
    .filter(({ type }) => type === 'colr')
    .map(({ body }) => body);
  const nclx = colours.find((body) => matchesAt(body, 'nclx') && body.length >= 11);
  const alphas = alphasOf(lineage, tiles, meta);
  const alphaIds = new Set(alphas.map(({ id }) => id));
  return {
    base,
    size,
    ...placementOf(
      lineage.toReversed().flatMap(({ properties }) => properties),
      size,
    ),
    ...samplesOf(coded),
    alphas,
    premultiplied: described.some((item) => refersTo(item, 'prem', alphaIds)),
    profile: colours.find((body) => matchesAt(body, 'prof') || matchesAt(body, 'rICC'))?.subarray(4),
    signal: nclx && signalOf(nclx),
    peakNits: described.map(peakOf).find(Boolean),
  };
}
