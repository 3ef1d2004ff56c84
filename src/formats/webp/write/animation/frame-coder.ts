import type { Pixels } from '../../../../colour/palette/exact.js';
import type { WriteContext } from '../../../../image/format.js';
import type { Region, Size } from '../../../../image/picture.js';
import { rowAddress, STRIP_ROWS, stripsOf } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { bitstreamFacts, type Chunk } from '../../riff.js';
import { LosslessEncoder } from '../lossless/encoder.js';
import { LossyEncoder, type LossySettings } from '../lossy/index.js';
import type { Screen } from './screen.js';

/** A lossless frame is taken even if it is so many times as large as the lossy one. */
const WORTH_OF_EXACTNESS = 1.15;
/** Clear blocks need an alpha chunk, which pays only if they are this much of a frame. */
const LEAST_CLEAR_SHARE = 0.1;
/** A pixel that is like neither of its neighbours rarely takes less than this without loss. */
const BYTES_FOR_FRESH_PIXEL = 0.25;
/** The headers of a lossy frame. */
const LEAST_LOSSY_BYTES = 32;
const CHUNK_HEADER_BYTES = 8;

/** A way that loses sits out a frame for each such share that it lost by, up to `LONGEST_REST`. */
const LOSS_FOR_REST = 0.04;
const LONGEST_REST = 16;
/** It is called back once any measure of the scene has changed by this factor. */
const CHANGE_OF_SCENE = 2;

export interface CodedFrame {
  readonly area: Region;
  readonly chunks: readonly Chunk[];
  /** Whether it has holes, and so must be blended over the frame before. */
  readonly blend: boolean;
  readonly alpha: boolean;
}

/** Of a frame: its least weighted size, that for each pixel, and the share of its pixels that are fresh. */
type Scene = readonly number[];

/** A way to code a frame, and how it did when it was last tried. */
interface Way {
  readonly lossless: boolean;
  readonly holes: boolean;
  /** Its weighted size over that of the winner. */
  loss: number;
  rest: number;
  scene: Scene;
}

const areAlike = (now: Scene, then: Scene): boolean =>
  now.every((measure, at) => measure < then[at] * CHANGE_OF_SCENE && then[at] < measure * CHANGE_OF_SCENE);

/** Codes each frame with or without loss and holes, whichever is smallest. Frames are alike, so losers are tried rarely. */
export class FrameCoder {
  private readonly ways: Way[];
  private readonly lossless: LosslessEncoder;
  private readonly lossy: LossyEncoder;
  private readonly alpha: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly context: WriteContext,
    size: Size,
    private readonly settings: LossySettings,
  ) {
    const { job, options } = context;
    const kinds = options.lossless === undefined ? [false, true] : [options.lossless];
    this.ways = [
      { lossless: false, holes: false },
      { lossless: true, holes: true },
      { lossless: true, holes: false },
    ]
      .filter(({ lossless }) => kinds.includes(lossless))
      .map((way) => ({ ...way, loss: 1, rest: 0, scene: [] }));
    // With two kinds to try, the slower gets a step less effort.
    this.lossless = new LosslessEncoder(
      workspace,
      job,
      size,
      Math.max(settings.effort - (kinds.length - 1), 0),
    );
    this.lossy = new LossyEncoder(workspace, job, size);
    this.alpha = workspace.allocate(size.width * size.height);
  }

  async code(screen: Screen, area: Region): Promise<CodedFrame> {
    const pixels = area.width * area.height;
    const freshShare = (1 + (await this.freshPixels(screen.whole(area)))) / pixels;
    const sceneOf = (size: number): Scene => [size, size / pixels, freshShare];
    const sizes = new Map<Way, number>();
    let best: CodedFrame | undefined;
    let least = Infinity;
    for (const way of this.ways.toSorted((a, b) => a.loss - b.loss)) {
      if (way.rest-- > 0 && areAlike(sceneOf(least), way.scene)) continue;
      const frame = await (way.lossless
        ? this.tryLossless(screen, area, way.holes, least)
        : this.tryLossy(screen, area, least));
      if (!frame) continue;
      const bytes = frame.chunks.reduce((sum, { data }) => sum + CHUNK_HEADER_BYTES + data.length, 0);
      const size = way.lossless ? bytes / WORTH_OF_EXACTNESS : bytes;
      sizes.set(way, size);
      if (size < least) [best, least] = [frame, size];
    }
    for (const [way, size] of sizes) {
      way.loss = size / least;
      way.rest = Math.min(Math.floor((way.loss - 1) / LOSS_FOR_REST), LONGEST_REST);
      way.scene = sceneOf(least);
    }
    if (!best) throw new Error('No way of coding a frame was tried.');
    return best;
  }

  /** Gives nothing if there is no hope of a weighted size under `least`. */
  private async tryLossless(
    screen: Screen,
    area: Region,
    holes: boolean,
    least: number,
  ): Promise<CodedFrame | undefined> {
    const pixels = holes ? await screen.withHoles(area) : screen.whole(area);
    if (!pixels) return undefined;
    // Where loss is allowed, smooth pictures go that way, and the rest want a palette.
    const optional = !this.context.options.lossless;
    if (optional && least < Infinity && (await this.freshPixels(pixels)) * BYTES_FOR_FRESH_PIXEL > least)
      return undefined;
    const chunk = { type: 'VP8L', data: await this.lossless.encodePixels(pixels, optional) };
    return { area, chunks: [chunk], blend: holes, alpha: bitstreamFacts(chunk).alpha };
  }

  private async tryLossy(screen: Screen, area: Region, least: number): Promise<CodedFrame | undefined> {
    if (least < LEAST_LOSSY_BYTES + CHUNK_HEADER_BYTES) return undefined;
    const { kernels } = this.workspace;
    const holed = await screen.withClearBlocks(area, LEAST_CLEAR_SHARE);
    const pixels = holed ?? screen.whole(area);
    let alpha = false;
    for (let y = 0; y < area.height; y++) {
      alpha ||= !kernels.vp8lIsOpaque(rowAddress(pixels, y), area.width);
      kernels.vp8lTakeAlpha(rowAddress(pixels, y), area.width, this.alpha + y * area.width);
      if (y % STRIP_ROWS === 0) await this.context.job.pause();
    }
    const chunks = alpha ? [{ type: 'ALPH', data: await this.lossless.encodeAlpha(this.alpha, area) }] : [];
    chunks.push({
      type: 'VP8 ',
      data: await this.lossy.encodePixels(stripsOf(pixels), area, 4, this.settings),
    });
    return { area, chunks, blend: holed !== undefined, alpha };
  }

  private async freshPixels(pixels: Pixels): Promise<number> {
    let fresh = 0;
    for (let y = 1; y < pixels.rows; y++) {
      fresh += this.workspace.kernels.webpCountFresh(
        rowAddress(pixels, y),
        pixels.width,
        rowAddress(pixels, y - 1),
      );
      if (y % STRIP_ROWS === 0) await this.context.job.pause();
    }
    return fresh;
  }
}
