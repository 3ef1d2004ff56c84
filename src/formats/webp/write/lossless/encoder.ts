import { ColourSet, MAX_COLOURS, type Pixels } from '../../../../colour/palette/exact.js';
import type { Job } from '../../../../image/job.js';
import type { Size } from '../../../../image/picture.js';
import { rowAddress } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { MAX_CACHE_BITS } from './band.js';
import { field, joinBits, type Bits } from './bits.js';
import { cacheField, PixelCoder, type CodedBand, type Estimate } from './coder.js';
import { effortOf, type Effort } from './effort.js';
import { bandPixels, bandRows, mostTiles, SLAB_ROWS, tilesIn } from './memory.js';
import { codedWidth, tileField, Transformer, type Method, type Source } from './transforms.js';

const SIGNATURE = 0x2f;
const ALPHA_IS_LOSSLESS = 1;

/** A picture up to this size is its own sample. */
const LEAST_SAMPLE = 3 << 15;
/** Indices are quick to code, so their trial is cut to this share. */
const PALETTE_SAMPLE = 1 / 4;
const SAMPLE_ROWS = 16;
/** A sample hides distant copies, which prediction tends to break, so there it must win by this much. */
const SAMPLE_HANDICAP = 1.04;
const CACHE_SIZES = [0, 5, 8, MAX_CACHE_BITS];
/** Up to so many colours, pixels are bundled and no other method comes close. */
const FEW_COLOURS = 16;
/** Groups follow smaller tiles in a picture that takes more bits a pixel than this. */
const DENSE_BITS = 1;

interface Choice {
  readonly method: Method;
  readonly cacheBits: number;
  readonly groupBits: number;
}

/** Writes lossless WebP bitstreams, one at a time, of pictures up to a size. It never changes their pixels. */
export class LosslessEncoder {
  private readonly effort: Effort;
  private readonly colours: ColourSet;
  private readonly transformer: Transformer;
  private readonly coder: PixelCoder;
  private readonly row: number;
  /** The most output that memory has been reserved for. */
  private reserved = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    largest: Size,
    effort?: number,
  ) {
    this.effort = effortOf(effort);
    this.colours = new ColourSet(workspace, job, 'hidden');
    this.transformer = new Transformer(workspace, job, largest);
    this.coder = new PixelCoder(workspace, job, largest, this.effort);
    this.row = workspace.allocate(4 * largest.width);
  }

  /** The data of a `VP8L` chunk. With `trustPalette`, pixels that fit a palette get one without a trial. */
  async encodePixels(pixels: Pixels, trustPalette = false): Promise<Uint8Array> {
    const { width, rows: height } = pixels;
    const rowAt = (y: number): number => rowAddress(pixels, y);
    let opaque = true;
    for (let y = 0; y < height && opaque; y++) {
      opaque = Boolean(this.workspace.kernels.vp8lIsOpaque(rowAt(y), width));
      if (y % SLAB_ROWS === 0) await this.job.pause();
    }
    const header = [
      field(SIGNATURE, 8),
      field(width - 1, 14),
      field(height - 1, 14),
      field(Number(!opaque), 4),
    ];
    return this.encode(header, { width, height, greenOnly: false, rowAt }, trustPalette);
  }

  /** The data of an `ALPH` chunk, from rows of bytes without gaps. */
  encodeAlpha(plane: number, { width, height }: Size): Promise<Uint8Array> {
    const rowAt = (y: number): number => {
      this.workspace.kernels.vp8lFromBytes(plane + y * width, width, this.row);
      return this.row;
    };
    return this.encode([field(ALPHA_IS_LOSSLESS, 8)], { width, height, greenOnly: true, rowAt });
  }

  private async encode(header: readonly Bits[], source: Source, trustPalette = false): Promise<Uint8Array> {
    const { transformer, coder } = this;
    const { method, cacheBits, groupBits } = await this.choose(source, trustPalette);
    const size = { width: codedWidth(source, method), height: source.height };
    const across = tilesIn(size.width, groupBits);
    const groupOfTile = new Int32Array(across * tilesIn(size.height, groupBits));
    const bands: CodedBand[] = [];
    let [groups, bytes] = [0, 0];
    coder.band.start(size, method.palette !== undefined);
    for (let top = 0, step = bandRows(size); top < size.height; top += step) {
      const rows = Math.min(step, size.height - top);
      await transformer.apply(source, method, top, rows, coder.band.advance(rows));
      // The only band of a picture knows better than a sample of it.
      const choosesCache = rows === size.height && usesCache(source, method) && this.effort.parses > 0;
      const band = await coder.codeBand(choosesCache ? CACHE_SIZES : [cacheBits], groupBits);
      bands.push(band);
      const first = (top >> groupBits) * across;
      coder.groups.ofTiles.forEach((group, tile) => (groupOfTile[first + tile] = (groups + group) << 8));
      groups += coder.groups.count;
      await this.reserve((bytes += band.codes.bytes.length + band.tokens.bytes.length));
    }
    const cache = cacheField(coder.band.cacheBits);
    const parts = [
      ...header,
      ...(await transformer.describe(source, method, coder)),
      cache,
      field(Number(groups > 1), 1),
    ];
    if (groups > 1) parts.push(tileField(groupBits), ...(await coder.codeSmallImage(groupOfTile, across)));
    return joinBits(
      [...parts, ...bands.map(({ codes }) => codes), ...bands.map(({ tokens }) => tokens)],
      this.job,
    );
  }

  /** The bands are held until they are joined. */
  private async reserve(bytes: number): Promise<void> {
    if (bytes <= this.reserved) return;
    await this.job.reserve(2 * (bytes - this.reserved), 'a lossless WebP');
    this.reserved = bytes;
  }

  /** Tries the methods on a sample of the picture. */
  private async choose(source: Source, trustPalette: boolean): Promise<Choice> {
    const { width, height } = source;
    const palette = await this.colours.paletteOf(width, height, (y) => source.rowAt(y), MAX_COLOURS);
    if (palette && (trustPalette || palette.colours.length <= 4 * FEW_COLOURS))
      return { method: { palette }, cacheBits: 0, groupBits: fitTiles(source, 4) };
    const wanted = Math.max(width * height * this.effort.sample, LEAST_SAMPLE);
    const sample = sampleOf(source, palette ? wanted * PALETTE_SAMPLE : wanted);
    const methods: Method[] = [{ palette }, { predictorBits: fitTiles(source, this.effort.predictorBits) }];
    let best: Estimate & { method: Method } = { method: methods[0], bits: Infinity, cacheBits: 0 };
    for (const method of methods) {
      this.coder.band.start(
        { width: codedWidth(sample, method), height: sample.height },
        method.palette !== undefined,
      );
      await this.transformer.apply(sample, method, 0, sample.height, this.coder.band.advance(sample.height));
      const estimate = await this.coder.estimate(
        usesCache(source, method) ? [0, MAX_CACHE_BITS] : [0],
        sample.height / height,
      );
      if (estimate.bits * (sample === source ? 1 : SAMPLE_HANDICAP) < best.bits)
        best = { ...estimate, method };
    }
    const dense = best.bits > DENSE_BITS * width * sample.height;
    return { ...best, groupBits: fitTiles(source, dense ? 3 : 4) };
  }
}

/** The colour cache gains nothing where a literal is one symbol anyway. */
const usesCache = (source: Source, method: Method): boolean => !method.palette && !source.greenOnly;

/** Makes tiles larger than wanted if a picture would have too many. */
function fitTiles(size: Size, wantedBits: number): number {
  const fits = tilesIn(size.width, wantedBits) * tilesIn(size.height, wantedBits) <= mostTiles(size);
  return fits ? wantedBits : fitTiles(size, wantedBits + 1);
}

/** Stretches of rows from all over the picture, as a picture of their own that is a single band. */
function sampleOf(source: Source, wantedPixels: number): Source {
  const { width, height } = source;
  const pixels = Math.min(wantedPixels, bandPixels(source));
  const stretches = Math.max(Math.floor(pixels / width / SAMPLE_ROWS), 1);
  if (pixels >= width * height || stretches * SAMPLE_ROWS >= height) return source;
  const topOf = (stretch: number): number =>
    Math.floor(((stretch + 0.5) * height) / stretches - SAMPLE_ROWS / 2);
  const rowAt = (y: number): number => source.rowAt(topOf(Math.floor(y / SAMPLE_ROWS)) + (y % SAMPLE_ROWS));
  return { ...source, height: stretches * SAMPLE_ROWS, rowAt };
}
