import type { Job } from '../../../../image/job.js';
import { rowAddress, strideFor, type Strip } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { chromaShiftsOf, hasChroma } from './format.js';
import { frameObu, sequenceHeader, type ColourCodes } from './headers.js';
import type { FrameSettings } from './settings.js';
import { storeFrame } from './kernel-frame.js';
import { padded, SUPERBLOCK, tilingOf, type Tiling } from './tiles.js';

/** A call of a kernel codes this many columns, or one superblock if it makes drafts. That takes a few milliseconds. */
const CALL_COLUMNS = 8 * SUPERBLOCK;
/** No coefficient takes more: five symbols of at most 15 bits, a sign and a Golomb code. */
const MAX_SAMPLE_BYTES = 14;
const OUTPUT_BYTES = 3 * CALL_COLUMNS * SUPERBLOCK * MAX_SAMPLE_BYTES;
/** The output is held until the end, and is accounted for in steps of this. */
const RESERVE_BYTES = 1 << 20;

/** One plane's part of a row of superblocks, with a row above it and one below. */
interface PlaneRows extends Strip {
  /** 1 if it has half as many rows as the picture. */
  readonly shift: number;
  readonly width: number;
}

/** Adds one to the big-endian number that the pieces make. */
function carryInto(pieces: readonly Uint8Array[]): void {
  for (const piece of pieces.toReversed()) {
    for (let at = piece.length - 1; at >= 0; at--) if (++piece[at] < 256) return;
  }
}

/** Codes one AV1 key frame, a row of superblocks at a time: fill `planes`, call `encodeRow`, and so on. */
export class FrameEncoder {
  /** Where the next row of superblocks goes. After `encodeRow` they hold what a decoder has before its filters. */
  readonly planes: readonly PlaneRows[];

  private readonly tiling: Tiling;
  private readonly frame: number;
  private readonly output: number;
  /** The kernels' state for each column of tiles. */
  private readonly states: readonly number[];
  /** The bytes of each tile that has been started. */
  private readonly tiles: Uint8Array[][] = [];
  private top = 0;
  private reserved = 0;

  /** Given the encoder of the picture's `alpha`, whose rows are filled too, it spends little on what is clear. */
  constructor(
    readonly settings: FrameSettings,
    private readonly workspace: Workspace,
    private readonly job: Pick<Job, 'pause' | 'reserve'>,
    private readonly alpha?: FrameEncoder,
  ) {
    const chroma = chromaShiftsOf(settings);
    this.planes = [{ x: 0, y: 0 }, ...(hasChroma(settings) ? [chroma, chroma] : [])].map(({ x, y }) => {
      const [stride, rows] = [strideFor(padded(settings.width) >> x), SUPERBLOCK >> y];
      const address = workspace.allocate((rows + 2) * stride) + stride;
      return { address, stride, rows, shift: y, width: Math.ceil(settings.width / 2 ** x) };
    });
    this.tiling = tilingOf(settings);
    const stateBytes = workspace.kernels.av1TileBytes(this.tiling.across.length);
    this.states = Array.from({ length: this.tiling.across.count }, () => workspace.allocate(stateBytes));
    this.output = workspace.allocate(OUTPUT_BYTES);
    this.frame = storeFrame(settings, this.planes, alpha?.planes[0], workspace);
    workspace.kernels.av1StartFrame(this.frame);
  }

  /** How many rows of the picture the next row of superblocks has. */
  get rowsWanted(): number {
    return Math.min(SUPERBLOCK, this.settings.height - this.top);
  }

  async encodeRow(): Promise<void> {
    const { kernels } = this.workspace;
    const { across, down } = this.tiling;
    const { width, height, quantisers, effort } = this.settings;
    const { frame, output, top } = this;
    const tileTop = top - (top % down.length);
    const ending = top + SUPERBLOCK >= Math.min(height, tileTop + down.length);
    const columns = effort.draft ? SUPERBLOCK : CALL_COLUMNS;
    for (const plane of [...this.planes, ...(this.alpha?.planes ?? [])]) this.pad(plane);
    kernels.av1StartRow(frame, top);
    for (const [column, state] of this.states.entries()) {
      const left = column * across.length;
      const right = Math.min(left + across.length, padded(width));
      const pieces = (this.tiles[Math.floor(this.top / down.length) * across.count + column] ??= []);
      if (top === tileTop) kernels.av1StartTile(state, right - left, quantisers.baseIndex);
      for (let from = left; from < right; from += columns) {
        const to = Math.min(from + columns, right);
        await this.collect(
          pieces,
          kernels.av1EncodeSuperblocks(frame, state, left, right, top, tileTop, from, to, output),
        );
        await this.job.pause();
      }
      if (ending) await this.collect(pieces, kernels.av1FinishTile(state, this.output));
    }
    for (const plane of this.planes) this.copyRow(plane, plane.rows - 1, -1);
    this.top += SUPERBLOCK;
  }

  /** The frame's OBUs, in pieces, once all its rows are coded. */
  finish(colour?: ColourCodes): Uint8Array[] {
    return [...sequenceHeader(this.settings, colour), ...frameObu(this.settings, this.tiling, this.tiles)];
  }

  private copyRow(plane: PlaneRows, from: number, to: number): void {
    this.workspace.bytes.copyWithin(
      rowAddress(plane, to),
      rowAddress(plane, from),
      rowAddress(plane, from + 1),
    );
  }

  /** Repeats the last column and row to whole blocks, and once more for gradients to look at. */
  private pad(plane: PlaneRows): void {
    const { bytes } = this.workspace;
    const rows = Math.ceil(this.rowsWanted / 2 ** plane.shift);
    for (let row = 0; row < rows; row++) {
      const end = rowAddress(plane, row) + plane.width;
      bytes.fill(bytes[end - 1], end, end + 8);
    }
    for (let row = rows; row <= padded(this.rowsWanted) >> plane.shift; row++)
      this.copyRow(plane, rows - 1, row);
  }

  /** Takes what a kernel wrote, up to `end`. The first byte is a carry. */
  private async collect(pieces: Uint8Array[], end: number): Promise<void> {
    const { bytes } = this.workspace;
    for (this.reserved -= end - this.output; this.reserved < -RESERVE_BYTES; this.reserved += RESERVE_BYTES)
      await this.job.reserve(RESERVE_BYTES, 'the AVIF file');
    if (bytes[this.output] > 0) carryInto(pieces);
    if (end > this.output + 1) pieces.push(bytes.slice(this.output + 1, end));
  }
}
