import type { Job } from '../../image/job.js';
import type { Region } from '../../image/picture.js';
import { discard } from '../../library-codecs/discard.js';
import { planned, undecodable, type Codec } from '../../library-codecs/pixels.js';
import {
  codedBytes,
  pictureBytes,
  planeLayouts,
  type CodedImage,
  type CodedPicture,
  type PlaneFormat,
  type PlaneLayout,
  type Planes,
  type PlanesRequest,
} from './coded.js';

/** A library's tables, stack and contexts, and the steps in which its heap grows. */
const BASE_BYTES = 15 << 20;
/** In a library's heap: a picture, the copy that its filters make, and a margin; or those and eight references. */
const HELD_PICTURES = { still: 3, animation: 12 };
/** What a library notes about its blocks, for each pixel. */
const BLOCK_BYTES = 4;
/** Libraries round each side up to whole blocks, and pad it. */
const PADDING_PIXELS = 128;

/**
 * A library keeps nothing between calls, so a batch of frames begins again at the last key frame. At this
 * size the default pixel limit allows eight batches, which bounds the work that is done twice.
 */
const BATCH_PIXELS = 1 << 25;

export interface PlaneInput {
  /** Its module exports `decodePlanes`. */
  readonly codec: Pick<Codec, 'label' | 'module'>;
  readonly image: CodedImage;
  readonly format: PlaneFormat;
  readonly animated: boolean;
}

/** The rows of an image's planes, from top to bottom. It decodes a row of tiles, or a batch of frames, at a time. */
export class PlaneSource {
  /** The most that it and its library hold at once. */
  readonly memory: number;

  private readonly layouts: readonly PlaneLayout[];
  private readonly tileBytes: number;
  private readonly heapBytes: number;
  /** The columns of tiles that the region touches. */
  private readonly firstColumn: number;
  private readonly columns: number;
  private readonly batchFrames: number;

  /** By their number: the last two rows of tiles, as chroma is interpolated across their border. */
  private readonly tileRows = new Map<number, Uint8Array>();
  private batch?: { readonly first: number; readonly end: number; readonly data: Uint8Array };
  private frame = 0;

  /** Tiles that lie outside `region` are never decoded. */
  constructor(
    private readonly input: PlaneInput,
    region: Region,
    private readonly job: Job,
  ) {
    const { image, format, animated } = input;
    const { tile, pictures } = image;
    this.layouts = planeLayouts(tile, format);
    this.tileBytes = pictureBytes(tile, format);
    this.firstColumn = Math.floor(region.x / tile.width);
    this.columns = Math.ceil((region.x + region.width) / tile.width) - this.firstColumn;
    this.batchFrames = Math.min(Math.ceil(BATCH_PIXELS / (tile.width * tile.height)), job.limits.maxFrames);
    const padded = { width: tile.width + PADDING_PIXELS, height: tile.height + PADDING_PIXELS };
    // Chroma is decoded even where it is not wanted.
    const decoded = pictureBytes(padded, { chroma: { x: 1, y: 1 }, ...format });
    this.heapBytes =
      BASE_BYTES +
      HELD_PICTURES[animated ? 'animation' : 'still'] * decoded +
      BLOCK_BYTES * padded.width * padded.height;
    const held = Math.min(pictures.length, animated ? this.batchFrames : 2 * this.columns);
    const largest = pictures.reduce((most, picture) => Math.max(most, codedBytes([picture])), 0);
    const requested = Math.min(codedBytes(pictures), animated ? Infinity : this.columns * largest);
    this.memory = this.heapBytes + held * this.tileBytes + requested + 3 * largest;
  }

  startFrame(index: number): void {
    this.frame = index;
  }

  endFrame(): void {
    this.dropRowsBefore(Infinity);
  }

  /** Whether `copyRow` can give this row of pixels. */
  has(y: number): boolean {
    return this.tileRows.has(Math.floor(y / this.input.image.tile.height));
  }

  /** Decodes as far as this row of pixels. */
  async reach(y: number): Promise<void> {
    if (this.has(y)) return;
    const { image, animated } = this.input;
    const row = Math.floor(y / image.tile.height);
    const first = row * image.columns + this.firstColumn;
    this.dropRowsBefore(row - 1);
    const tiles = image.pictures.slice(first, first + this.columns);
    this.tileRows.set(row, await (animated ? this.framePlanes() : this.decode(tiles, 0)));
  }

  /** Writes row `y` of a plane, counted in that plane's rows. It leaves alone what has not been decoded. */
  copyRow(plane: number, y: number, target: Uint8Array, address: number): void {
    const { offset, rowBytes, height } = this.layouts[plane];
    const tiles = this.tileRows.get(Math.floor(y / height));
    for (let column = 0; tiles && column < this.columns; column++) {
      const start = column * this.tileBytes + offset + (y % height) * rowBytes;
      target.set(tiles.subarray(start, start + rowBytes), address + (this.firstColumn + column) * rowBytes);
    }
  }

  /** The bytes that `copyRow` may write, which reach past the picture to the end of its last tile. */
  rowBytes(plane: number): number {
    return this.input.image.columns * this.layouts[plane].rowBytes;
  }

  private dropRowsBefore(end: number): void {
    for (const [row, tiles] of this.tileRows) {
      if (row >= end) continue;
      this.tileRows.delete(row);
      if (!this.input.animated) discard(tiles);
    }
  }

  private async framePlanes(): Promise<Uint8Array> {
    const { frame, input } = this;
    if (!this.batch || frame >= this.batch.end) {
      const { pictures } = input.image;
      // The first frame comes alone, as it is often the only one that is wanted.
      const end = Math.min(frame + (this.batch ? this.batchFrames : 1), pictures.length);
      if (this.batch) discard(this.batch.data);
      const start = keyFrameBefore(pictures, frame);
      this.batch = { first: frame, end, data: await this.decode(pictures.slice(start, end), frame - start) };
    }
    return this.batch.data.subarray((frame - this.batch.first) * this.tileBytes);
  }

  private async decode(pictures: readonly CodedPicture[], skipped: number): Promise<Uint8Array> {
    const { codec, image, format } = this.input;
    const data = new Uint8Array(codedBytes(pictures));
    let at = 0;
    for (const piece of pictures.flatMap(({ pieces }) => pieces))
      data.set(piece, (at += piece.length) - piece.length);
    const input: PlanesRequest = {
      data,
      pictures: pictures.map((picture) => ({ config: picture.config, length: codedBytes([picture]) })),
      skipped,
      size: image.tile,
      format,
    };
    const call = { module: codec.module.href, name: 'decodePlanes', input, transfer: [data.buffer] };
    const planes = await this.job.isolate<Planes | undefined>({
      ...call,
      ...planned(this.memory),
      exact: true,
    });
    if (!planes) throw undecodable(codec.label);
    return planes.data;
  }
}

/** Where decoding must start for a frame. */
export function keyFrameBefore(pictures: readonly CodedPicture[], frame: number): number {
  while (frame > 0 && !pictures[frame].key) frame--;
  return frame;
}
