import type { Job } from '../../../../image/job.js';
import { SLACK_BYTES, type Workspace } from '../../../../workspace/workspace.js';
import { damaged, missingSlices } from './errors.js';
import type { Pps } from './pps.js';
import { maxCtbBytes, writeRun } from './records.js';
import type { Run } from './segments.js';
import { MAX_LOG2_CTB_SIZE, MIN_LOG2_CTB_SIZE, type Sps } from './sps.js';

/** Holds what kernels/hevc/tile.ts lays out. */
const RECORD_BYTES = 2624;
/** A slice header may have an entry point for each row of CTBs, which is held as it is coded and as a number. */
const ENTRY_POINT_BYTES = 32;

// The outcomes of kernels/hevc/tile.ts.
const STARVED = 1;
const SEGMENT_ENDED = 2;
const FAULTS: Readonly<Record<number, string | undefined>> = {
  3: 'the data of a slice ends too soon',
  4: 'a slice has an invalid arithmetic code',
  5: 'a tile or a row of blocks does not end where it should',
  6: 'a change of the quantiser is out of range',
  7: 'a coefficient is out of range',
};

/** One call of a kernel takes this many pixels of a row of CTBs, and so a few milliseconds at most. */
const SPAN_PIXELS = 256;

export const spanOf = (sps: Sps): number => SPAN_PIXELS >> sps.blocks.log2CtbSize;

/** Room for what the next CTB may take, for as much that has been decoded, and for as much again that is new. */
const windowBytes = (sps: Sps): number => 3 * maxCtbBytes(sps, MAX_LOG2_CTB_SIZE);

/** What the columns of tiles need while they decode one picture. */
export interface PictureState {
  readonly pps: Pps;
  /** The address of its record. */
  readonly record: number;
  /** Gives the next run in a column of tiles. */
  nextRun(tileColumn: number): Promise<Run>;
}

/** Decodes the tiles of one column, a row of CTBs at a time. A picture without tiles is one such column. */
export class TileColumn {
  static memory(sps: Sps): number {
    const entryPoints = (ENTRY_POINT_BYTES * sps.coded.height) / 2 ** MIN_LOG2_CTB_SIZE;
    return RECORD_BYTES + windowBytes(sps) + 4 * SLACK_BYTES + entryPoints;
  }

  private readonly record: number;
  private readonly window: number;
  private readonly capacity: number;
  private run?: Run;
  /** How many bytes of the run have yet to go into the window. */
  private unread = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    private readonly index: number,
    sps: Sps,
  ) {
    this.capacity = windowBytes(sps);
    this.record = workspace.allocate(RECORD_BYTES);
    this.window = workspace.allocate(this.capacity);
  }

  /** Rows must come in order, from 0. */
  async decodeRow(picture: PictureState, row: number): Promise<void> {
    const { kernels, ints } = this.workspace;
    const { sps, tiles } = picture.pps;
    const end = tiles.columns[this.index + 1];
    if (row === 0) this.run = undefined;
    let column = (ints[this.record / 4] = tiles.columns[this.index]);
    while (column < end) {
      const run = (this.run ??= await this.startRun(picture, row * sps.columns + column));
      const outcome = kernels.hevcDecodeCtbs(
        picture.record,
        this.record,
        row,
        Math.min(column + spanOf(sps), end),
      );
      column = ints[this.record / 4];
      if (FAULTS[outcome]) throw damaged(FAULTS[outcome]);
      const endsTile = column === end && tiles.rows.includes(row + 1);
      if (outcome === STARVED) await this.fill(run);
      else if (outcome === SEGMENT_ENDED || endsTile) {
        if (run.continues === (outcome === SEGMENT_ENDED))
          throw damaged('a slice does not end where it should');
        this.run = undefined;
      }
      await this.job.pause();
    }
  }

  private async startRun(picture: PictureState, address: number): Promise<Run> {
    const run = await picture.nextRun(this.index);
    if (run.address !== address) throw missingSlices();
    writeRun(this.workspace, this.record, picture.pps, run);
    this.workspace.kernels.hevcOpenWindow(this.record, this.window);
    this.unread = run.length;
    await this.fill(run);
    return run;
  }

  /** Takes in whatever has arrived. */
  private async fill({ data }: Run): Promise<void> {
    const { kernels, bytes } = this.workspace;
    const address = kernels.hevcMakeRoom(this.record, this.capacity / 3);
    const wanted = Math.min(this.unread, this.window + this.capacity - address);
    const arrived = wanted > 0 ? await data.readSome(wanted) : new Uint8Array();
    bytes.set(arrived, address);
    this.unread -= arrived.length;
    kernels.hevcAppend(this.record, arrived.length, this.unread === 0);
  }
}
