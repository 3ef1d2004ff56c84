import type { Pixels } from '../../../colour/palette/index.js';
import { cannotApply } from '../../../image/errors.js';
import { hasAlpha, wholeOf, type Region, type Shape } from '../../../image/picture.js';
import { allocateStrip, rowAddress, stripBytes, type Frame, type Strip } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { commentsFor } from '../../../metadata/comments.js';
import { clearPart, partOf } from '../../../image/canvas.js';
import type { Chunks, Encoder, WriteContext } from '../../../image/format.js';
import { commentBlock, controlBlock, loopBlock, screenBlock } from './structure.js';
import { Compressor } from './pixels.js';
import { CLEAR, KEEP, MAX_SIDE, MS_PER_TICK, TRAILER } from '../syntax.js';

/** Browsers stretch a shorter delay to 100 ms. */
const SHORTEST_TICKS = 2;
const LONGEST_TICKS = 0xffff;

/** The start of the file waits for this much of it, while frames can still add to the global palette. */
const HELD_BYTES = 64 * 1024;

/** A frame that changes nothing still needs an image to carry its delay. */
const ONE_PIXEL: Region = { x: 0, y: 0, width: 1, height: 1 };

/**
 * Writes each frame as the rectangle that differs from what is on the screen. A pixel can turn transparent only
 * if the image before it is cleared away, so a frame is written once the next one is known.
 */
class GifWriter {
  private readonly compressor: Compressor;
  private readonly box: number;
  /** Milliseconds lost to rounding so far. */
  private lag = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: Shape,
    private readonly context: WriteContext,
    private readonly alpha: boolean,
  ) {
    this.compressor = new Compressor(workspace, shape, context);
    this.box = workspace.allocate(16);
  }

  async *write(frames: AsyncIterable<Frame>): Chunks {
    let held: Uint8Array[] | undefined = [];
    let length = 0;
    for await (const blocks of this.body(frames)) {
      if (!held) yield blocks;
      else held.push(blocks);
      length += blocks.length;
      if (!held || length < HELD_BYTES) continue;
      yield* [...this.openingBlocks(), ...held];
      held = undefined;
    }
    if (held) yield Buffer.concat([...this.openingBlocks(), ...held]);
  }

  private async *body(frames: AsyncIterable<Frame>): Chunks {
    const spare: Strip[] = [];
    let shown: Strip | undefined;
    let pending: { canvas: Strip; delay: number } | undefined;
    for await (const frame of frames) {
      const canvas = spare.pop() ?? allocateStrip(this.workspace, this.shape, this.shape.height);
      await this.gather(frame, canvas);
      if (pending) {
        yield await this.frameBlocks(shown, pending.canvas, pending.delay, canvas);
        if (shown) spare.push(shown);
        shown = pending.canvas;
      }
      pending = { canvas, delay: frame.delay };
    }
    if (pending) yield await this.frameBlocks(shown, pending.canvas, pending.delay);
    yield Uint8Array.of(TRAILER);
  }

  private async gather({ strips }: Frame, canvas: Strip): Promise<void> {
    let y = 0;
    for await (const strip of strips) {
      for (let row = 0; row < strip.rows; row++) {
        this.workspace.kernels.snapAlpha(rowAddress(strip, row), this.shape.width, rowAddress(canvas, y++));
      }
      await this.context.job.pause();
    }
  }

  /** Spoils `shown`, and leaves in `canvas` what will be on the screen when `next` is drawn. */
  private async frameBlocks(
    shown: Strip | undefined,
    canvas: Strip,
    delay: number,
    next?: Strip,
  ): Promise<Uint8Array> {
    const { workspace, context } = this;
    const { area, clears } = this.findChanges(shown, canvas, next);
    if (shown) workspace.kernels.keepChanges(shown.address, canvas.address, canvas.stride * canvas.rows);
    const part = (frame: Strip): Pixels => ({ ...partOf(frame, this.shape, area), width: area.width });
    // Some readers clear to a background colour, or drop alpha altogether, unless they have seen a transparent index.
    const wantsHole = clears || (!shown && next !== undefined && this.alpha);
    const { blocks, transparent } = await this.compressor.compress({
      area,
      whole: part(canvas),
      holed: shown && part(shown),
      wantsHole,
      clears,
    });
    if (clears) clearPart(workspace, canvas, this.shape, area);
    const control =
      context.animation || transparent !== undefined
        ? [controlBlock(clears ? CLEAR : KEEP, context.animation ? this.ticksFor(delay) : 0, transparent)]
        : [];
    return Buffer.concat([...control, ...blocks]);
  }

  private findChanges(
    shown: Strip | undefined,
    canvas: Strip,
    next?: Strip,
  ): { area: Region; clears: boolean } {
    const { ints, kernels } = this.workspace;
    const { width, height } = this.shape;
    const box = ints.subarray(this.box / 4, this.box / 4 + 4);
    const grow = (before: Strip, after: Strip, vanishing: boolean): boolean =>
      kernels.growOverChanges(
        before.address,
        after.address,
        canvas.stride,
        width,
        height,
        vanishing,
        this.box,
      );
    box.set([width, height, 0, 0]);
    const clears = this.alpha && next !== undefined && Boolean(grow(canvas, next, true));
    if (!shown) return { area: wholeOf(this.shape), clears };
    grow(shown, canvas, false);
    const [x, y, right, bottom] = box;
    return { area: right > x ? { x, y, width: right - x, height: bottom - y } : ONE_PIXEL, clears };
  }

  private openingBlocks(): Uint8Array[] {
    const { animation, metadata } = this.context;
    return [
      screenBlock(this.shape, this.compressor.closeGlobalPalette()),
      loopBlock(animation?.loop ?? 1),
      ...commentsFor(metadata.text).map(commentBlock),
    ];
  }

  /** Carries rounding over to the next frame, so that 30 frames a second still take a second. */
  private ticksFor(delay: number): number {
    if (delay <= MS_PER_TICK) return Math.round(delay / MS_PER_TICK);
    const ticks = Math.round((delay + this.lag) / MS_PER_TICK);
    this.lag += delay - ticks * MS_PER_TICK;
    return Math.min(Math.max(ticks, SHORTEST_TICKS), LONGEST_TICKS);
  }
}

export const gifEncoder: Encoder = {
  alpha: true,
  animation: true,
  carries: ['text'],
  plan(picture, context) {
    const { width, height } = picture;
    if (Math.max(width, height) > MAX_SIDE)
      throw cannotApply(
        `A GIF can be at most ${MAX_SIDE} pixels a side, and the result is ${width}x${height}.`,
      );
    const canvas = stripBytes({ ...picture, channels: 4, layout: 'bytes' }, height);
    return {
      layout: 'bytes',
      channels: 4,
      memory: canvas * (context.animation ? 3 : 1) + Compressor.memory(picture, context),
      encode: (frames, shape, workspace) =>
        new GifWriter(workspace, shape, context, hasAlpha(picture)).write(frames),
    };
  },
};
