import { ByteReader } from '../../../../image/byte-reader.js';
import type { Job } from '../../../../image/job.js';
import { missingSlices } from './errors.js';
import type { Pps } from './pps.js';
import type { Run, Segments } from './segments.js';

/** What a run that is held takes besides its bytes. */
const RUN_BYTES = 1024;
const RESERVE_STEP_BYTES = 64 * 1024;

/**
 * Tiles are coded one after another, but decoded side by side, so that only a row of CTBs is held as pixels.
 * This holds the coded bytes of a row of tiles. The last tile of the row needs no holding.
 */
export class TileRow {
  /** For each column, its runs with the next one last. */
  private held: Run[][] = [];
  private reserved = 0;

  constructor(private readonly job: Job) {}

  /** Reads on to the first run of the last tile in a row of tiles. */
  async gather(segments: Segments, pps: Pps, tileRow: number): Promise<void> {
    if (tileRow > 0 && this.held.some((runs) => runs.length > 0)) throw missingSlices();
    const across = pps.tiles.columns.length - 1;
    this.held = Array.from({ length: across }, () => []);
    for (let column = 0, address = -1, bytes = 0; column < across - 1;) {
      const run = await segments.next(pps);
      const step = run.tile - tileRow * across - column;
      if (step === 0 ? run.address <= address : step !== 1) throw missingSlices();
      column += step;
      address = run.address;
      bytes += run.length + RUN_BYTES;
      this.held[column].push(column < across - 1 ? await this.hold(run, bytes) : run);
    }
    for (const runs of this.held) runs.reverse();
  }

  async nextRun(segments: Segments, pps: Pps, column: number): Promise<Run> {
    const run = this.held[column].pop();
    if (!run && column < this.held.length - 1) throw missingSlices();
    return run ?? segments.next(pps);
  }

  /** `total` is what the row holds with this run. */
  private async hold(run: Run, total: number): Promise<Run> {
    if (total > this.reserved) {
      const more = Math.max(total - this.reserved, RESERVE_STEP_BYTES);
      await this.job.reserve(more, 'a row of HEVC tiles');
      this.reserved += more;
    }
    const bytes = new Uint8Array(run.length);
    for (let done = 0; done < bytes.length; await this.job.pause()) {
      const arrived = await run.data.readSome(bytes.length - done);
      bytes.set(arrived, done);
      done += arrived.length;
    }
    return { ...run, data: new ByteReader([bytes]) };
  }
}
