import { corrupt, TruncatedError, unsupported } from '../image/errors.js';
import type { Job } from '../image/job.js';
import { checkLimit } from '../image/limits.js';
import { sameSize, type Size } from '../image/picture.js';
import { codedBytes, type CodedImage, type CodedPicture } from './planes/coded.js';
import { Fields } from './boxes.js';
import { piecesOf, type Item, type Meta } from './items.js';
import { propertyOf, sizeOf, tilesOf, type HeifPicture } from './picture.js';
import type { Sequence } from './tracks.js';

// Finds the coded data of a picture's tiles, or of a sequence's frames.

/** The names of one coding in the HEIF container. */
export interface CodingNames {
  /** For errors. */
  readonly label: string;
  readonly itemType: string;
  readonly configType: string;
}

export interface HeifContents {
  readonly file: Uint8Array;
  /** The sequence's, if there is one. */
  readonly meta: Meta;
  readonly picture: HeifPicture;
  readonly sequence?: Sequence;
}

export interface CodedImages {
  readonly colour: CodedImage;
  readonly alpha?: CodedImage;
}

function columnsOf(grid: Item, tileCount: number, { file }: HeifContents): number {
  const fields = new Fields(piecesOf(grid, file)?.at(0) ?? new Uint8Array());
  fields.take(2);
  const [rows, columns] = [fields.number(1) + 1, fields.number(1) + 1];
  if (rows * columns === tileCount) return columns;
  throw corrupt(`The image is a grid of ${columns}x${rows} tiles, but has ${tileCount}.`);
}

function picturesOf(
  items: readonly Item[],
  { file, sequence }: HeifContents,
  names: CodingNames,
): CodedPicture[] {
  // Copies, since a view would take its whole buffer to the library's thread.
  const configs = new Map<Uint8Array | undefined, Uint8Array>();
  return items.flatMap((item) => {
    if (item.type !== names.itemType)
      throw unsupported(`The ${names.label} file holds its picture as "${item.type}", which cannot be read.`);
    const stated = propertyOf(item, names.configType);
    const config = configs.get(stated) ?? new Uint8Array(stated ?? []);
    configs.set(stated, config);
    if (!sequence) return [{ config, pieces: piecesOf(item, file) ?? [], key: true }];
    return sequence.samplesOf(item).map(({ offset, length, key }) => {
      if (offset + length > file.length) throw new TruncatedError(file.length);
      return { config, pieces: [file.subarray(offset, offset + length)], key };
    });
  });
}

/** `owner` is a grid of the tiles, or else the only one. */
function imageOf(
  owner: Item,
  tiles: readonly Item[],
  contents: HeifContents,
  names: CodingNames,
): CodedImage {
  const size = sizeOf(owner) ?? contents.picture.size;
  const pictures = picturesOf(tiles, contents, names);
  const columns = owner.type === 'grid' ? columnsOf(owner, tiles.length, contents) : 1;
  const tileSize = (item: Item): Size => sizeOf(item) ?? size;
  const tile = tileSize(tiles[0]);
  const covered = columns * tile.width >= size.width && (tiles.length / columns) * tile.height >= size.height;
  if (!covered || size.width * size.height === 0 || !tiles.every((item) => sameSize(tileSize(item), tile)))
    throw corrupt(`The image's tiles do not make up its ${size.width}x${size.height} pixels.`);
  return { size, tile, columns, pictures };
}

/** The picture and its alpha, checked against the limits: tiles may reach far beyond it, and share their data. */
export function codedImages(contents: HeifContents, names: CodingNames, { limits }: Job): CodedImages {
  const { meta, picture, sequence } = contents;
  const whole = (item: Item): CodedImage =>
    imageOf(item, item.type === 'grid' ? tilesOf(item, meta) : [item], contents, names);
  const colour = whole(meta.primary);
  const { alphas } = picture;
  const alpha = alphas.length > 1 ? imageOf(meta.primary, alphas, contents, names) : alphas.map(whole).at(0);
  for (const { tile, pictures } of alpha ? [colour, alpha] : [colour]) {
    const [pixels, bytes] = [
      tile.width * tile.height * (sequence ? 1 : pictures.length),
      codedBytes(pictures),
    ];
    checkLimit(limits, 'maxPixels', pixels, `The image is coded as ${pixels} pixels`);
    checkLimit(limits, 'maxBytes', bytes, `The image is coded in ${bytes} bytes`);
    if (sequence && pictures.length < sequence.delays.length)
      throw corrupt('The image sequence has alpha for only some of its frames.');
  }
  return { colour, alpha };
}
