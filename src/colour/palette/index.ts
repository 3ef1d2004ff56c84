import type { Job } from '../../image/job.js';
import { rowAddress } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import { bytesOf, ColourSet, MAX_COLOURS, sortColours, type Palette, type Pixels } from './exact.js';
import { POINT_FLOATS, splitIntoClusters } from './split.js';

export { MAX_COLOURS, type Palette, type Pixels };

/** A little under full strength, so that errors die out and leave flat areas clean. */
const DEFAULT_DITHERING = 0.8;

/** A larger image is sampled for its histogram. */
const MAX_SAMPLES = 1 << 19;

/** Rounds of k-means. Each further one gains less than 0.05 dB on photos. */
const REFINEMENTS = 5;

// The sizes of the structures that kernels/palette/quantise.ts describes.
const HISTOGRAM_BYTES = 32_768 * 24;
const POINTS_BYTES = 16_384 * POINT_FLOATS * 4;
const CELLS_BYTES = 4 + 2 ** 17 * 4;
const POOL_BYTES = 32_768 * 48;
const POSITION_BYTES = 16;
const STEPS_PER_LEVEL = 4;
const SUMS_BYTES = MAX_COLOURS * POINT_FLOATS * 4;

function colourAt(position: ArrayLike<number>): number {
  const coverage = Math.min(position[3] / STEPS_PER_LEVEL, 255);
  const level = (channel: number): number =>
    Math.min(Math.round((position[channel] / STEPS_PER_LEVEL / coverage) * 255), 255);
  return (level(0) | (level(1) << 8) | (level(2) << 16) | (Math.round(coverage) << 24)) >>> 0;
}

/** Chooses palettes and maps pixels to them. The same pixels always give the same result. */
export class Quantiser {
  /** What a quantiser for rows of up to `width` pixels allocates. */
  static memory(width: number): number {
    const tables = ColourSet.memory + HISTOGRAM_BYTES + POINTS_BYTES + CELLS_BYTES + POOL_BYTES + SUMS_BYTES;
    return tables + (MAX_COLOURS + width + 2) * POSITION_BYTES;
  }

  private readonly binary: boolean;
  private readonly set: ColourSet;
  private readonly histogram: number;
  private readonly points: number;
  private readonly sums: number;
  private readonly positions: number;
  private readonly cells: number;
  private readonly pool: number;
  private readonly errors: number;

  /** With `binary` alpha, a pixel is transparent below half and else opaque. */
  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    width: number,
    alpha: 'binary' | 'full',
  ) {
    this.binary = alpha === 'binary';
    this.set = new ColourSet(workspace, job, alpha);
    this.histogram = workspace.allocate(HISTOGRAM_BYTES);
    this.points = workspace.allocate(POINTS_BYTES);
    this.sums = workspace.allocate(SUMS_BYTES);
    this.positions = workspace.allocate(MAX_COLOURS * POSITION_BYTES);
    this.cells = workspace.allocate(CELLS_BYTES);
    this.pool = workspace.allocate(POOL_BYTES);
    this.errors = workspace.allocate((width + 2) * POSITION_BYTES);
  }

  /** A palette of at most `limit` entries: the pixels' own colours if they are few enough. `dithering` is 0 to 1. */
  async choose(pixels: Pixels, limit: number, dithering?: number): Promise<Palette> {
    return (await this.exact(pixels, limit)) ?? this.approximate(pixels, limit, dithering);
  }

  /** The pixels' own colours, unless there are more than `limit`. */
  exact(pixels: Pixels, limit: number): Promise<Palette | undefined> {
    return this.set.paletteOf(pixels.width, pixels.rows, (row) => rowAddress(pixels, row), limit);
  }

  /** A palette for pixels of which some are visible, whatever their number of colours. */
  async approximate(pixels: Pixels, limit: number, dithering = DEFAULT_DITHERING): Promise<Palette> {
    const { binary, positions, cells, pool, errors, sums } = this;
    const { kernels, bytes } = this.workspace;
    const { width } = pixels;
    let transparent = false;
    for (let row = 0; row < pixels.rows && !transparent; row++) {
      transparent = kernels.hasInvisiblePixel(rowAddress(pixels, row), width, binary);
      await this.job.pause();
    }
    const first = Number(transparent);
    const centres = await this.cluster(await this.gatherPoints(pixels), limit - first);
    const colours = sortColours(new Set(centres.map(colourAt)));
    bytes.set(bytesOf(colours), sums);
    kernels.locateColours(sums, colours.length, positions);
    kernels.groupEntries(positions, colours.length, pool);
    this.clear(cells, CELLS_BYTES);
    this.clear(errors, (width + 2) * POSITION_BYTES);
    const strength = Math.round(dithering * 256);
    let row = 0;
    return {
      colours: bytesOf(transparent ? [0, ...colours] : colours),
      transparent,
      mapRow: (from, to) =>
        kernels.indexDithered(
          from,
          width,
          binary,
          positions,
          colours.length,
          first,
          cells,
          pool,
          errors + POSITION_BYTES,
          strength,
          row++ % 2 === 1,
          to,
        ),
    };
  }

  private clear(address: number, size: number): void {
    this.workspace.bytes.fill(0, address, address + size);
  }

  /** Makes the finest histogram that fits, and gives its bins as weighted points. */
  private async gatherPoints(pixels: Pixels): Promise<Float32Array> {
    const { kernels, floats } = this.workspace;
    let step = Math.ceil((pixels.width * pixels.rows) / MAX_SAMPLES);
    let count = 0;
    for (let dropBits = 0; count <= 0;) {
      count = await this.fillHistogram(pixels, step, dropBits);
      if (count < 0) dropBits++;
      // Sampling missed the few pixels that are visible.
      else if (count === 0) step = 1;
    }
    kernels.histogramPoints(this.histogram, this.points);
    return floats.subarray(this.points / 4, this.points / 4 + count * POINT_FLOATS);
  }

  private async fillHistogram(pixels: Pixels, step: number, dropBits: number): Promise<number> {
    const { kernels } = this.workspace;
    this.clear(this.histogram, HISTOGRAM_BYTES);
    let count = 0;
    for (let row = 0; row < pixels.rows && count >= 0; row++) {
      // Each row starts at another place, so that the samples do not line up with a pattern.
      const skip = Math.floor(((row * Math.SQRT2) % 1) * step);
      const [from, width] = [rowAddress(pixels, row) + skip * 4, Math.max(pixels.width - skip, 0)];
      count = kernels.countColours(from, width, step, this.binary, dropBits, this.histogram, count);
      await this.job.pause();
    }
    return count;
  }

  private async cluster(points: Float32Array, count: number): Promise<(readonly number[])[]> {
    const { positions, pool, sums } = this;
    const { kernels, ints, floats } = this.workspace;
    let centres = splitIntoClusters(points, count);
    for (let round = 0; round < REFINEMENTS; round++) {
      centres.forEach((centre, index) => ints.set(centre.map(Math.round), positions / 4 + index * 4));
      kernels.groupEntries(positions, centres.length, pool);
      this.clear(sums, SUMS_BYTES);
      kernels.sumClusters(this.points, points.length / POINT_FLOATS, pool, centres.length, sums);
      centres = centres.map((centre, index) => {
        const at = sums / 4 + index * POINT_FLOATS;
        const weight = floats[at + 4];
        return weight > 0 ? centre.map((_, channel) => floats[at + channel] / weight) : centre;
      });
      await this.job.pause();
    }
    return centres;
  }
}
