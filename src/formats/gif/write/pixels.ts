import { MAX_COLOURS, Quantiser, type Palette, type Pixels } from '../../../colour/palette/index.js';
import { clearPart, partOf } from '../../../image/canvas.js';
import type { WriteContext } from '../../../image/format.js';
import type { Region, Shape, Size } from '../../../image/picture.js';
import { allocateStrip, rowAddress, STRIP_ROWS, strideFor, type Strip } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { storedRows } from '../syntax.js';
import { fitsFor, needsFitting } from './fitting.js';
import { HOLE, Packer, rootBitsFor, type Freedom } from './packer.js';
import { descriptorBlock } from './structure.js';

/** A rectangle of RGBA pixels that is to be drawn. */
export interface Change {
  readonly area: Region;
  readonly whole: Pixels;
  /** The same with holes where it is unchanged, unless it is the first. */
  readonly holed?: Pixels;
  /** Asks for a transparent index even if no pixel uses it. */
  readonly wantsHole: boolean;
  /** Whether the area is cleared once it has been shown. */
  readonly clears: boolean;
}

export interface CompressedImage {
  /** From the descriptor to the end of the data. */
  readonly blocks: readonly Uint8Array[];
  readonly transparent?: number;
}

interface Attempt extends CompressedImage {
  /** The colours that it needs added to the global palette. */
  readonly additions: readonly number[];
  readonly table: readonly number[];
  /** Its bytes, weighted. */
  readonly size: number;
}

/** One way to write a change. */
interface Version {
  readonly pixels: Pixels;
  /** Is called for each attempt, as dithering cannot be run twice. */
  palette(): Palette;
  readonly freedom?: Freedom;
  readonly weight?: number;
}

/** In a larger frame, a palette of its own costs too little to be worth a second packing with the global one. */
const MAX_PIXELS_TRIED_TWICE = 2 ** 18;

const hasFreedom = (context: WriteContext): boolean =>
  needsFitting(context) || context.animation !== undefined;

/** Turns rectangles of RGBA pixels into GIF images, each in the smallest of several ways. */
export class Compressor {
  static memory(size: Size, context: WriteContext): number {
    const fitting = needsFitting(context) ? (strideFor(4 * size.width) + size.width) * size.height : 0;
    return Quantiser.memory(size.width) + Packer.memory(size, hasFreedom(context)) + fitting;
  }

  /** Grows by the colours of each image that fits in, which saves that image a palette of its own. */
  private readonly globalColours: number[] = [];
  private closed = false;

  private readonly quantiser: Quantiser;
  private readonly packer: Packer;
  private readonly limit: number;
  private readonly interlaced: boolean;
  /** Where colours are fitted: what a viewer sees, and the indices and colours of the best attempt. */
  private readonly drawn?: { readonly screen: Strip; readonly indices: number; readonly colours: number };
  private best?: Attempt;

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: Shape,
    private readonly context: WriteContext,
  ) {
    const { job, options } = context;
    this.limit = options.colors ?? MAX_COLOURS;
    this.interlaced = options.progressive === true;
    this.quantiser = new Quantiser(workspace, job, shape.width, 'binary');
    this.packer = new Packer(workspace, job, shape, this.interlaced, hasFreedom(context));
    if (!needsFitting(context)) return;
    this.drawn = {
      screen: allocateStrip(workspace, shape, shape.height),
      indices: workspace.allocate(shape.width * shape.height),
      colours: workspace.allocate(4 * MAX_COLOURS),
    };
  }

  /** The global palette, which stays as it is from now on. */
  closeGlobalPalette(): readonly number[] {
    this.closed = true;
    return this.globalColours;
  }

  async compress(change: Change): Promise<CompressedImage> {
    const { drawn } = this;
    const screen = drawn && { ...partOf(drawn.screen, this.shape, change.area), width: change.area.width };
    for await (const version of screen
      ? this.fittedVersions(change, screen)
      : this.faithfulVersions(change)) {
      await this.attempt(change, version);
    }
    const { best } = this;
    if (!best) throw new Error('No way of writing a frame was tried.');
    this.best = undefined;
    this.globalColours.push(...best.additions);
    if (this.context.animation) await this.draw(change, best.table);
    return best;
  }

  /** The pixels' own colours if they fit a palette, and else a dithered approximation. */
  private async *faithfulVersions({ whole, holed, wantsHole }: Change): AsyncIterable<Version> {
    const { quantiser } = this;
    let exact = false;
    // Holes usually compress better, but not where they break up flat colour.
    for (const pixels of holed ? [holed, whole] : [whole]) {
      const palette = await quantiser.exact(pixels, this.limit);
      if (!palette) continue;
      exact = true;
      yield {
        pixels,
        palette: () => palette,
        freedom: pixels === holed ? { screen: whole, budget: 0 } : undefined,
      };
    }
    if (exact) return;
    const pixels = holed ?? whole;
    const survey = await quantiser.survey(pixels);
    const colours = await quantiser.coloursFor(survey, this.roomFor(wantsHole));
    yield { pixels, palette: () => quantiser.paletteOf(colours, survey.transparent, pixels.width) };
  }

  /** As few colours as will do, without dithering, whose noise would differ in every frame. */
  private async *fittedVersions(
    { whole, holed: pixels = whole, wantsHole }: Change,
    screen: Pixels,
  ): AsyncIterable<Version> {
    const { quantiser } = this;
    const plain = await quantiser.exact(pixels, 2);
    if (plain) {
      yield { pixels, palette: () => plain, freedom: { screen, budget: 0 } };
      return;
    }
    const survey = await quantiser.survey(pixels);
    const fits = await fitsFor(
      quantiser,
      survey,
      this.roomFor(wantsHole && !survey.transparent),
      this.globalColours,
      this.context,
    );
    for (const { colours, weight, budget } of fits) {
      const palette = (): Palette => quantiser.paletteOf(colours, survey.transparent, pixels.width, 0);
      yield { pixels, palette, weight, freedom: { screen, budget } };
    }
  }

  private roomFor(wantsHole: boolean): number {
    return wantsHole && this.limit > 2 ? this.limit - 1 : this.limit;
  }

  /** Tries the global palette if the colours fit in, and one of the image's own if that makes the codes shorter. */
  private async attempt({ area, wantsHole }: Change, version: Version): Promise<void> {
    const { globalColours, packer, drawn } = this;
    const palette = version.palette();
    const own = [...new Uint32Array(palette.colours.buffer)];
    if (wantsHole && !palette.transparent && own.length < MAX_COLOURS) own.push(HOLE);
    const additions = own.filter((colour) => !globalColours.includes(colour));
    const grown = [...globalColours, ...additions];
    const shares =
      additions.length === 0 || (!this.closed && grown.length <= Math.max(this.limit, own.length));
    const global = grown.slice(0, Math.max(...own.map((colour) => grown.indexOf(colour))) + 1);
    const triesOwn = !shares || rootBitsFor(own.length) < rootBitsFor(global.length);
    const isLarge = this.context.animation && area.width * area.height > MAX_PIXELS_TRIED_TWICE;
    const tables = !triesOwn ? [global] : shares && !isLarge ? [global, own] : [own];
    for (const table of tables) {
      const shared = table === global;
      const data = await packer.pack(
        version.pixels,
        table === tables[0] ? palette : version.palette(),
        table,
        version.freedom,
      );
      const descriptor = descriptorBlock(area, this.interlaced, shared ? undefined : own);
      const size =
        (descriptor.length + data.length + (shared ? 3 * additions.length : 0)) * (version.weight ?? 1);
      if (this.best && size >= this.best.size) continue;
      const transparent = table.includes(HOLE) ? table.indexOf(HOLE) : undefined;
      this.best = {
        blocks: [descriptor, data],
        transparent,
        additions: shared ? additions : [],
        table,
        size,
      };
      if (drawn)
        this.workspace.bytes.copyWithin(
          drawn.indices,
          packer.indices,
          packer.indices + area.width * area.height,
        );
    }
  }

  /** Does to the screen what a viewer will. */
  private async draw({ area, clears }: Change, table: readonly number[]): Promise<void> {
    const { drawn, workspace, shape } = this;
    if (!drawn) return;
    if (clears) return clearPart(workspace, drawn.screen, shape, area);
    const target = partOf(drawn.screen, shape, area);
    workspace.ints.set(table, drawn.colours / 4);
    let from = drawn.indices;
    for (const y of storedRows(area.height, this.interlaced)) {
      workspace.kernels.drawIndices(from, area.width, drawn.colours, rowAddress(target, y));
      from += area.width;
      if (y % STRIP_ROWS === 0) await this.context.job.pause();
    }
  }
}
