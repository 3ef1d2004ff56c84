import type { Job } from '../../../../image/job.js';
import type { Bands } from '../../../../image/planar.js';
import type { CodedPicture, DecodedPicture } from '../../../../isobmff/planes/codec.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { Buffers } from './buffers.js';
import { damaged } from './errors.js';
import { MAX_SET_BYTES, MAX_SETS, ParameterSets } from './parameter-sets.js';
import type { Pps } from './pps.js';
import { writePicture } from './records.js';
import { Segments } from './segments.js';
import type { Sps } from './sps.js';
import { spanOf, TileColumn, type PictureState } from './tile-column.js';
import { TileRow } from './tile-row.js';

/** For the parsed parameter sets and a slice header, without its entry points. */
const HEADER_BYTES = 64 * 1024;

/** Decodes intra pictures that are like the one with the parameters `first`. */
export class Decoder {
  /** A picture with several columns of tiles reserves more when it comes. */
  static memory(first: Sps, longest: number): number {
    const sets = Math.min(longest, MAX_SETS * MAX_SET_BYTES);
    return Buffers.memory(first) + TileColumn.memory(first) + sets + HEADER_BYTES;
  }

  private readonly sets = new ParameterSets();
  private readonly buffers: Buffers;
  private readonly columns: TileColumn[];
  private readonly tileRow: TileRow;
  /** The parameters that the kernels' record has. */
  private written?: Pps;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    private readonly first: Sps,
    private readonly filtered: boolean,
  ) {
    workspace.kernels.hevcBuildTables();
    this.buffers = new Buffers(workspace, first);
    this.columns = [new TileColumn(workspace, job, 0, first)];
    this.tileRow = new TileRow(job);
  }

  async decode(picture: CodedPicture): Promise<DecodedPicture> {
    const segments = new Segments(picture, this.sets, this.job);
    const pps = await segments.open();
    if (pps !== this.written) await this.prepare(pps);
    const { width, height } = pps.sps.facts.size;
    return { width, height, bands: this.bands(segments, pps) };
  }

  private async prepare(pps: Pps): Promise<void> {
    const { workspace, job, first, columns } = this;
    const { facts, chromaFormat, coded } = pps.sps;
    const alike = chromaFormat === first.chromaFormat && facts.bitDepth === first.facts.bitDepth;
    const fits = facts.size.width <= first.facts.size.width && facts.size.height <= first.facts.size.height;
    if (!alike || !fits || coded.width > this.buffers.width)
      throw damaged('its pictures differ in size or format');
    const missing = pps.tiles.columns.length - 1 - columns.length;
    if (missing > 0) await job.reserve(missing * TileColumn.memory(first), 'columns of HEVC tiles');
    while (columns.length < pps.tiles.columns.length - 1)
      columns.push(new TileColumn(workspace, job, columns.length, first));
    writePicture(workspace, this.buffers, pps, this.filtered);
    this.written = pps;
  }

  private async *bands(segments: Segments, pps: Pps): Bands {
    const { sps, tiles } = pps;
    const { buffers, tileRow } = this;
    const columns = this.columns.slice(0, tiles.columns.length - 1);
    const picture: PictureState = {
      pps,
      record: buffers.record,
      nextRun: (column) => tileRow.nextRun(segments, pps, column),
    };
    for (let row = 0, nextTileRow = 0; row < sps.rows; row++) {
      if (row === tiles.rows[nextTileRow]) await tileRow.gather(segments, pps, nextTileRow++);
      for (const column of columns) await column.decodeRow(picture, row);
      for (let first = 0; first < sps.columns; first += spanOf(sps)) {
        this.workspace.kernels.hevcFinishCtbs(
          buffers.record,
          row,
          first,
          Math.min(first + spanOf(sps), sps.columns),
        );
        await this.job.pause();
      }
      const band = buffers.bandAfter(row, sps);
      if (band) yield band;
    }
  }
}
