import { ByteReader, matchesAt } from '../../image/byte-reader.js';
import type { Repack } from '../../image/format.js';
import type { Job } from '../../image/job.js';
import { readBoxBody, readBoxHead } from '../../isobmff/boxes.js';
import { parseMeta, piecesOf, type Meta, type Property } from '../../isobmff/items.js';
import { describePicture, tilesOf } from '../../isobmff/picture.js';
import { fileOfItems } from './write/items.js';

/** What decoding needs. The profile and the orientation come from the metadata. */
const NEEDED = ['ispe', 'pixi', 'av1C', 'auxC', 'clap', 'a1op', 'lsel', 'a1lx'];
const LINKS = ['dimg', 'auxl', 'prem'];

const isNeeded = ({ type, body }: Property): boolean =>
  NEEDED.includes(type) || (type === 'colr' && matchesAt(body, 'nclx'));

async function metaOf(file: Uint8Array, { limits }: Job): Promise<Meta | undefined> {
  for (const reader = new ByteReader([file]); !(await reader.atEnd());) {
    const head = await readBoxHead(reader);
    if (head.type === 'meta') return parseMeta(await readBoxBody(reader, head, limits));
    if (head.length === Infinity) break;
    await reader.skip(head.length);
  }
  return undefined;
}

/** Keeps the picture, its alpha and their tiles. A sequence is always encoded anew. */
export const repackAvif: Repack = async (file, metadata, job, header) => {
  const meta = header.animated ? undefined : await metaOf(file, job);
  // Browsers show no derived image.
  if (!meta || meta.primary.type === 'iden') return undefined;
  const pictures = [meta.primary, ...describePicture(meta).alphas];
  const items = [...new Set(pictures.flatMap((item) => [item, ...tilesOf(item, meta)]))].map((item) => ({
    ...item,
    labels: Uint8Array.of(0),
    properties: item.properties.filter(isNeeded),
    references: item.references.filter(({ type }) => LINKS.includes(type)),
    pieces: piecesOf(item, file) ?? [],
  }));
  return Buffer.concat(fileOfItems(items, metadata));
};
