import type { Job } from '../../image/job.js';
import { rowAddress } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import { bytesOf, ColourSet, MAX_COLOURS, sortColours, type Palette, type Pixels } from './exact.js';
import { POINT_FLOATS, splitIntoClusters, WEIGHT } from './split.js';

export { MAX_COLOURS, type Palette, type Pixels };

/** A little under full strength, so that errors die out and leave flat areas clean. */
const DEFAULT_DITHERING = 0.8;

/** A larger image is sampled for its histogram. */
const MAX_SAMPLES = 1 << 19;

/** Rounds of k-means. Each further one gains less than 0.05 dB on photos. */
const REFINEMENTS = 5;

/** A colour is flat if it has this share of all pixels, and this share of those nearest to an entry. */
const FLAT_SHARE = 1 / 200;
const FLAT_SHARE_OF_ENTRY = 0.2;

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

/** The visible colours of some pixels. It is good until the quantiser looks at others. */
export interface Survey {
  /** Whether any pixel is invisible. */
  readonly transparent: boolean;
  readonly points: Float32Array;
  /** The sum of the points' weights. */
  readonly weight: number;
}

/** Turns a squared distance between positions into the mean squared error of a channel, in levels. */
const ERROR_OF_DISTANCE = 1 / (3 * STEPS_PER_LEVEL ** 2);

/** The colours of flat areas as points, the commonest last. */
function flatColours({ points, weight }: Survey): number[][] {
  const found: number[][] = [];
  for (let at = 0; at < points.length; at += POINT_FLOATS)
    if (points[at + WEIGHT] >= FLAT_SHARE * weight) found.push([...points.subarray(at, at + POINT_FLOATS)]);
  return found.sort((a, b) => a[WEIGHT] - b[WEIGHT]);
}

function nearestOf(centres: readonly (readonly number[])[], point: readonly number[]): number {
  const distances = centres.map((centre) =>
    centre.reduce((sum, level, at) => sum + (level - point[at]) ** 2, 0),
  );
  return distances.indexOf(Math.min(...distances));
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
  async approximate(pixels: Pixels, limit: number, dithering?: number): Promise<Palette> {
    const survey = await this.survey(pixels);
    return this.paletteOf(await this.coloursFor(survey, limit), survey.transparent, pixels.width, dithering);
  }

  /** Some of the pixels must be visible. */
  async survey(pixels: Pixels): Promise<Survey> {
    let transparent = false;
    for (let row = 0; row < pixels.rows && !transparent; row++) {
      transparent = Boolean(
        this.workspace.kernels.hasInvisiblePixel(rowAddress(pixels, row), pixels.width, this.binary),
      );
      await this.job.pause();
    }
    const points = await this.gatherPoints(pixels);
    let weight = 0;
    for (let at = WEIGHT; at < points.length; at += POINT_FLOATS) weight += points[at];
    return { transparent, points, weight };
  }

  /**
   * The visible colours for a palette of at most `limit` entries. Given a `goal` for `errorWith`, they are about as
   * few as reach it, and flat areas keep their own.
   */
  async coloursFor(survey: Survey, limit: number, goal?: number): Promise<number[]> {
    const enough = ((goal ?? 0) * survey.weight) / ERROR_OF_DISTANCE;
    const flat = goal === undefined ? [] : flatColours(survey);
    let centres = splitIntoClusters(survey.points, limit - Number(survey.transparent), enough);
    for (let round = 0; round < REFINEMENTS; round++) {
      centres = this.refine(centres, survey.points, flat);
      await this.job.pause();
    }
    return sortColours(new Set(centres.map(colourAt)));
  }

  /** The mean squared error of a channel, if each pixel got the nearest of `colours`. */
  errorWith({ points, weight }: Survey, colours: readonly number[]): number {
    this.place(colours);
    const sum = this.workspace.kernels.sumErrors(
      this.points,
      points.length / POINT_FLOATS,
      this.pool,
      colours.length,
      this.positions,
    );
    return (sum / weight) * ERROR_OF_DISTANCE;
  }

  /** A palette of visible `colours`, for rows of `width` pixels. */
  paletteOf(
    colours: readonly number[],
    transparent: boolean,
    width: number,
    dithering = DEFAULT_DITHERING,
  ): Palette {
    const { binary, positions, cells, pool, errors } = this;
    const { kernels } = this.workspace;
    const first = Number(transparent);
    this.place(colours);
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

  private place(colours: readonly number[]): void {
    const { kernels, bytes } = this.workspace;
    bytes.set(bytesOf(colours), this.sums);
    kernels.locateColours(this.sums, colours.length, this.positions);
    kernels.groupEntries(this.positions, colours.length, this.pool);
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

  /** A round of k-means. An entry then moves onto any of the `flat` points that makes up much of it. */
  private refine(
    centres: readonly (readonly number[])[],
    points: Float32Array,
    flat: readonly number[][],
  ): (readonly number[])[] {
    const { positions, pool, sums } = this;
    const { kernels, ints, floats } = this.workspace;
    centres.forEach((centre, index) => ints.set(centre.map(Math.round), positions / 4 + index * 4));
    kernels.groupEntries(positions, centres.length, pool);
    this.clear(sums, SUMS_BYTES);
    kernels.sumClusters(this.points, points.length / POINT_FLOATS, pool, centres.length, sums);
    const sumOf = (index: number, field: number): number => floats[sums / 4 + index * POINT_FLOATS + field];
    const moved = centres.map((centre, index) =>
      sumOf(index, WEIGHT) > 0
        ? centre.map((_, channel) => sumOf(index, channel) / sumOf(index, WEIGHT))
        : centre,
    );
    for (const point of flat) {
      const index = nearestOf(centres, point);
      if (point[WEIGHT] >= FLAT_SHARE_OF_ENTRY * sumOf(index, WEIGHT)) moved[index] = point.slice(0, WEIGHT);
    }
    return moved;
  }
}
