import type { Job } from '../../../../image/job.js';
import type { Size } from '../../../../image/picture.js';
import type { Bands } from '../../../../image/planar.js';
import type { Strip, Strips } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { write24 } from '../../riff.js';
import {
  blockSizes,
  fittedTokens,
  lossyMemory,
  macroblocksIn,
  RUN,
  SIDE,
  TOKEN_BATCH,
  TOKEN_BYTES,
} from './memory.js';
import { ModeBudget } from './mode-budget.js';
import { Partition } from './partition.js';
import { PlaneSplitter, type MacroblockRow } from './planes.js';
import { searchFor, setQuality, type LossySettings } from './settings.js';

export type { LossySettings };

/** The costs of tokens are learnt again whenever the frame has this many times as many macroblocks as the last time. */
const RELEARNING_GROWTH = 1.1;
/** The output is held as pieces, as a frame, and in its file. */
const OUTPUT_COPIES = 3;
const RESERVING_STEP = 2 ** 18;
/** In sixteenths of a bit. A good mode also helps the blocks that come after it. */
const MODE_PRICE = 14;
const NEUTRAL_CHROMA = 128;

/** The ten bytes before the first partition of a key frame that is shown. */
function frameTag({ width, height }: Size, firstPartitionBytes: number): Uint8Array {
  const shown = 1 << 4;
  const startCode = [0x9d, 0x01, 0x2a];
  return Uint8Array.of(
    ...write24(shown | (firstPartitionBytes << 5)),
    ...startCode,
    width & 255,
    width >> 8,
    height & 255,
    height >> 8,
  );
}

async function* opaqueRows(bands: Bands): AsyncIterable<MacroblockRow> {
  for await (const band of bands) yield { band };
}

/** Writes VP8 key frames, one at a time, each as the payload of a `VP8 ` chunk. */
export class LossyEncoder {
  static readonly memory = lossyMemory;

  /** If set, the address that gets what a decoder has before its loop filter: see `copySamples` in the kernels. */
  reconstruction = 0;

  private readonly frame: number;
  private readonly edges: number;
  private readonly records: number;
  private readonly tokens: number;
  private readonly words: number;
  private splitter?: PlaneSplitter;
  private neutral?: Strip;
  private reservedOutput = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    private readonly largest: Size,
  ) {
    const sizes = blockSizes(largest);
    this.frame = workspace.allocate(workspace.kernels.vp8FrameBytes());
    this.edges = workspace.allocate(sizes.edges);
    this.records = workspace.allocate(sizes.records);
    this.tokens = workspace.allocate(sizes.tokens);
    this.words = workspace.allocate(sizes.words);
  }

  /** From bytes of RGB or of straight RGBA. Colours under fully clear alpha cost nothing and are lost. */
  encodePixels(strips: Strips, size: Size, channels: 3 | 4, settings: LossySettings): Promise<Uint8Array> {
    this.splitter ??= new PlaneSplitter(this.workspace, this.largest.width);
    return this.encode(this.splitter.split(strips, size, channels), size, settings);
  }

  /** From bands as a `PlanarEncoding` gets them, grey or 4:2:0. */
  encodeBands(bands: Bands, size: Size, settings: LossySettings): Promise<Uint8Array> {
    return this.encode(opaqueRows(bands), size, settings);
  }

  private async encode(
    rows: AsyncIterable<MacroblockRow>,
    size: Size,
    settings: LossySettings,
  ): Promise<Uint8Array> {
    const coefficients = await this.codeMacroblocks(rows, size, settings);
    const modes = await this.writeModes(macroblocksIn(size.width) * macroblocksIn(size.height));
    await this.reserveOutput(modes.length + coefficients.length);
    return Buffer.concat([frameTag(size, modes.length), ...modes.pieces, ...coefficients.pieces]);
  }

  /** Makes all decisions, and gives the partition of coefficients. */
  private async codeMacroblocks(
    rows: AsyncIterable<MacroblockRow>,
    { width, height }: Size,
    settings: LossySettings,
  ): Promise<Partition> {
    const { frame, tokens, workspace } = this;
    const { kernels } = workspace;
    const columns = macroblocksIn(width);
    const macroblocks = columns * macroblocksIn(height);
    const budget = new ModeBudget(macroblocks);
    const search = searchFor(settings.effort);
    kernels.vp8BeginFrame(
      frame,
      width,
      height,
      budget.flagged,
      this.edges,
      this.records,
      this.reconstruction,
    );
    setQuality(kernels, frame, settings, budget.flagged);

    const partition = new Partition(workspace, frame, this.words);
    let [done, nextLearning, end, fitted] = [0, 0, tokens, false];
    for await (const row of rows) {
      this.setRow(row);
      for (let left = columns; left > 0; left -= RUN) {
        const count = Math.min(left, RUN);
        if (done >= nextLearning && !fitted) {
          kernels.vp8PriceTokens(frame);
          nextLearning = done * RELEARNING_GROWTH + RUN / 2;
        }
        const price = budget.price(done, kernels.vp8ModeBits(frame), count);
        if (price === undefined) kernels.vp8SetSearch(frame, 0, 0, 0, 0);
        else
          kernels.vp8SetSearch(
            frame,
            search.subblockTrials,
            search.wholeTrials,
            search.trialMargin,
            MODE_PRICE * price,
          );
        end = kernels.vp8CodeMacroblocks(frame, count, end);
        done += count;
        if (end - tokens >= (fitted ? TOKEN_BATCH : fittedTokens(macroblocks)) * TOKEN_BYTES) {
          if (!fitted) kernels.vp8FitProbabilities(frame, false);
          await this.flush(partition, end);
          [end, fitted] = [tokens, true];
        }
        await this.job.pause();
      }
    }
    if (!fitted) kernels.vp8FitProbabilities(frame, true);
    await this.flush(partition, end);
    partition.end();
    return partition;
  }

  /** Gives the first partition. */
  private async writeModes(macroblocks: number): Promise<Partition> {
    const { frame, tokens, workspace } = this;
    const partition = new Partition(workspace, frame, this.words);
    await this.flush(partition, workspace.kernels.vp8PutHeader(frame, this.records, tokens));
    for (let left = macroblocks; left > 0; left -= 16 * RUN)
      await this.flush(partition, workspace.kernels.vp8PutModes(frame, Math.min(left, 16 * RUN), tokens));
    partition.end();
    return partition;
  }

  private setRow({ band, visible = 0 }: MacroblockRow): void {
    const [luma, cb = this.neutralChroma(), cr = cb] = band;
    this.workspace.kernels.vp8SetRow(
      this.frame,
      luma.address,
      luma.stride,
      cb.address,
      cr.address,
      cb.stride,
      visible,
    );
  }

  private neutralChroma(): Strip {
    this.neutral ??= {
      address: this.workspace.store(new Uint8Array(Math.ceil(this.largest.width / 2)).fill(NEUTRAL_CHROMA)),
      stride: 0,
      rows: SIDE / 2,
    };
    return this.neutral;
  }

  /** Codes the tokens that are held, up to the address `end`. */
  private async flush(partition: Partition, end: number): Promise<void> {
    for (let at = this.tokens; at < end;) {
      at = partition.write(at, end);
      await this.reserveOutput(partition.length);
      await this.job.pause();
    }
  }

  private async reserveOutput(bytes: number): Promise<void> {
    if (bytes <= this.reservedOutput) return;
    const more = Math.max(bytes - this.reservedOutput, Math.min(this.reservedOutput, RESERVING_STEP));
    this.reservedOutput += more;
    await this.job.reserve(OUTPUT_COPIES * more, 'the WebP that it writes');
  }
}
