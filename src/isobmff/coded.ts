import { corrupt, unsupported } from '../image/errors.js';
import { checkLimit, type Limits } from '../image/limits.js';
import { sameSize, type Size } from '../image/picture.js';
import { Fields } from './boxes.js';
import { checkPieces, locationOf, type Item, type Meta } from './items.js';
import { lengthAt, type MediaData } from './media.js';
import { baseOf, propertyOf, sizeOf, tilesOf, type HeifPicture } from './picture.js';
import { HEAD_BYTES } from './planes/codec.js';
import {
  FULL_RESOLUTION,
  keyFrameBefore,
  type CodedImage,
  type PlaneCoding,
  type PlaneInput,
  type StoredPicture,
} from './planes/image.js';
import type { Sequence } from './tracks.js';

// Finds the coded data of a picture's tiles, or of a sequence's frames, and what it says of itself.

/** One coding in the HEIF container. */
export interface HeifCoding extends PlaneCoding {
  /** Of its items and of its tracks' samples. */
  readonly itemTypes: readonly string[];
  readonly configType: string;
  /** Throws if the codec has been left out of this installation. */
  checkInstalled?(): void;
}

export interface HeifContents {
  readonly coding: HeifCoding;
  readonly media: MediaData;
  /** The sequence's, if there is one. */
  readonly meta: Meta;
  readonly picture: HeifPicture;
  readonly sequence?: Sequence;
}

/** In `lsel`, for a picture whose layers may all be shown in turn. */
const ANY_LAYER = 0xffff;

async function columnsOf(grid: Item, tileCount: number, media: MediaData): Promise<number> {
  const fields = new Fields(await media.peek(locationOf(grid, media.held.length), 4));
  fields.take(2);
  const [rows, columns] = [fields.number(1) + 1, fields.number(1) + 1];
  if (rows * columns === tileCount) return columns;
  throw corrupt(`The image is a grid of ${columns}x${rows} tiles, but has ${tileCount}.`);
}

function picturesOf(item: Item, { coding, media, sequence }: HeifContents): StoredPicture[] {
  if (!coding.itemTypes.includes(item.type))
    throw unsupported(`The ${coding.label} file holds its picture as "${item.type}", which cannot be read.`);
  const config = propertyOf(item, coding.configType) ?? new Uint8Array();
  if (!sequence) return [{ ...locationOf(item, media.held.length), config, key: true }];
  return sequence.samplesOf(item).map(({ key, ...extent }) => ({ extents: [extent], config, key }));
}

function layersOf(item: Item): Pick<CodedImage, 'operatingPoint' | 'layer'> {
  const selector = propertyOf(item, 'lsel');
  const layer = selector && new Fields(selector).number(2);
  return { operatingPoint: propertyOf(item, 'a1op')?.at(0), layer: layer === ANY_LAYER ? undefined : layer };
}

/** `owner` is a grid of the tiles, or else the only one. */
async function imageOf(owner: Item, tiles: readonly Item[], contents: HeifContents): Promise<CodedImage> {
  const size = sizeOf(owner) ?? contents.picture.size;
  const columns = owner.type === 'grid' ? await columnsOf(owner, tiles.length, contents.media) : 1;
  // Tiles may share an item, and each then has all its pieces.
  checkPieces(tiles.reduce((sum, { extents }) => sum + extents.length, 0));
  const pictures = tiles.flatMap((item) => picturesOf(item, contents));
  const tileSize = (item: Item): Size => sizeOf(item) ?? size;
  const tile = tileSize(tiles[0]);
  const covered = columns * tile.width >= size.width && (tiles.length / columns) * tile.height >= size.height;
  if (!covered || size.width * size.height === 0 || !tiles.every((item) => sameSize(tileSize(item), tile)))
    throw corrupt(`The image's tiles do not make up its ${size.width}x${size.height} pixels.`);
  if (contents.sequence && pictures.length < contents.sequence.delays.length)
    throw corrupt('The image sequence has alpha for only some of its frames.');
  return { size, tile, columns, pictures, animated: contents.sequence !== undefined, ...layersOf(tiles[0]) };
}

/** Tiles may reach far beyond the picture and share their data, and a frame may be coded larger than it is shown. */
function checkWork({ tile, pictures, animated }: CodedImage, coded: Size, limits: Limits): void {
  const [shown, most] = [tile.width * tile.height, coded.width * coded.height];
  // The engine counts the pixels that the frames show.
  const pixels = Math.max(shown, most) * pictures.length - (animated ? shown * (pictures.length - 1) : 0);
  const bytes = pictures.reduce((sum, picture) => sum + lengthAt(picture), 0);
  checkLimit(limits, 'maxPixels', pixels, `The image is coded as ${pixels} pixels`);
  checkLimit(limits, 'maxBytes', bytes, `The image is coded in ${bytes} bytes`);
}

/** Reads on to the head of the first picture that will be decoded. */
async function inputOf(
  image: CodedImage,
  { coding, media }: HeifContents,
  firstFrame: number,
  limits: Limits,
): Promise<PlaneInput> {
  const { tile, size, pictures, operatingPoint, layer } = image;
  checkWork(image, tile, limits);
  const first = pictures[image.animated ? keyFrameBefore(pictures, firstFrame) : 0];
  const head = await media.peek(first, HEAD_BYTES);
  const start = { config: first.config, length: lengthAt(first), head, operatingPoint, layer };
  const facts = coding.codec.factsOf(start);
  checkWork(image, facts.size, limits);
  const { x, y } = facts.chroma ?? FULL_RESOLUTION;
  if ((tile.width < size.width && tile.width % x) || (tile.height < size.height && tile.height % y))
    throw corrupt(`The image's tiles of ${tile.width}x${tile.height} split its chroma samples.`);
  return { image, start, facts };
}

/** The picture and its alpha, checked against the limits. */
export async function codedInputs(
  contents: HeifContents,
  firstFrame: number,
  limits: Limits,
): Promise<{ colour: PlaneInput; alpha?: PlaneInput }> {
  const { meta, picture } = contents;
  const whole = (item: Item): Promise<CodedImage> =>
    imageOf(item, item.type === 'grid' ? tilesOf(item, meta) : [item], contents);
  const colour = await inputOf(await whole(picture.base), contents, firstFrame, limits);
  const { alphas } = picture;
  if (alphas.length === 0) return { colour };
  const alpha = await (alphas.length > 1
    ? imageOf(picture.base, alphas, contents)
    : whole(baseOf(alphas[0], meta)));
  return { colour, alpha: await inputOf(alpha, contents, firstFrame, limits) };
}
