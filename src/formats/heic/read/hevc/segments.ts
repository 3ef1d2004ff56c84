import type { ByteReader } from '../../../../image/byte-reader.js';
import type { Job } from '../../../../image/job.js';
import { Fields } from '../../../../isobmff/boxes.js';
import type { CodedPicture } from '../../../../isobmff/planes/codec.js';
import { damaged, missingSlices } from './errors.js';
import { isParameterSet, MAX_SET_BYTES, type ParameterSets } from './parameter-sets.js';
import type { Pps } from './pps.js';
import {
  maxHeaderBytes,
  OPENING_BYTES,
  openSliceHeader,
  readSegmentHeader,
  type SegmentHeader,
  type Slice,
} from './slice-header.js';
import { isSlice, typeOf } from './units.js';

/** The part of a slice segment that lies in one tile. */
export interface Run {
  readonly slice: Slice;
  readonly startsSlice: boolean;
  /** Whether the segment goes on in the next tile. */
  readonly continues: boolean;
  /** In raster order: the index of the tile, and that of the first CTB in the picture. */
  readonly tile: number;
  readonly address: number;
  /** The next `length` bytes of `data` are its own. */
  readonly length: number;
  readonly data: ByteReader;
}

const intervalOf = (boundaries: readonly number[], at: number): number =>
  boundaries.findLastIndex((boundary) => boundary <= at);

/** Reads a picture's NAL units in order, and cuts its slice segments into runs. */
export class Segments {
  private readonly data: ByteReader;
  private readonly lengthBytes: number;
  // Positions in `data`.
  private readonly end: number;
  private unitEnd: number;
  private runEnd = 0;

  private sliceType = 0;
  private ppsId = 0;
  private header?: SegmentHeader;
  private run?: Run;
  /** How many subsets of the segment the runs so far have had. */
  private subset = 0;

  constructor(
    { config, length, data }: CodedPicture,
    private readonly sets: ParameterSets,
    private readonly job: Job,
  ) {
    this.data = data;
    this.lengthBytes = sets.configure(config);
    this.unitEnd = data.position;
    this.end = data.position + length;
  }

  /** Reads up to the first slice, and gives the parameters that it names. */
  async open(): Promise<Pps> {
    this.ppsId = await this.findSlice();
    return this.sets.activate(this.ppsId);
  }

  /** Passes over what is left of the last run. Throws if the picture has no more. */
  async next(pps: Pps): Promise<Run> {
    const { run, header } = this;
    if (header && run?.continues) {
      await this.skipTo(this.runEnd);
      return this.cut(pps, header, run.tile + 1);
    }
    if (header && (await this.findSlice()) !== this.ppsId)
      throw damaged('its slices name different parameter sets');
    const unit = await this.peekUnit(maxHeaderBytes(pps));
    this.header = readSegmentHeader(unit, this.sliceType, pps, header?.slice);
    this.data.consume(this.header.length);
    this.subset = 0;
    const { columns, rows } = pps.tiles;
    const [column, row] = [this.header.address % pps.sps.columns, this.header.address / pps.sps.columns];
    return this.cut(
      pps,
      this.header,
      intervalOf(rows, row) * (columns.length - 1) + intervalOf(columns, column),
    );
  }

  /** The entry points tell where a tile's bytes end. Those of wavefronts are only counted. */
  private cut({ sps, tiles, wavefronts }: Pps, header: SegmentHeader, tile: number): Run {
    const { data, subset } = this;
    const across = tiles.columns.length - 1;
    const tileRow = Math.floor(tile / across);
    if (tileRow >= tiles.rows.length - 1) throw damaged('a slice has too many entry points');
    const address =
      subset === 0 ? header.address : tiles.rows[tileRow] * sps.columns + tiles.columns[tile % across];
    this.subset += wavefronts ? tiles.rows[tileRow + 1] - Math.floor(address / sps.columns) : 1;
    const continues = this.subset <= header.subsets.length;
    const length = continues
      ? header.subsets.slice(subset, this.subset).reduce((sum, bytes) => sum + bytes)
      : this.unitEnd - data.position;
    this.runEnd = data.position + length;
    if (this.runEnd > this.unitEnd) throw damaged('an entry point lies past the end of its slice');
    const startsSlice = subset === 0 && !header.dependent;
    return (this.run = { slice: header.slice, startsSlice, continues, tile, address, length, data });
  }

  /** Stops at the start of the next slice segment's unit, and gives the id of its picture parameter set. */
  private async findSlice(): Promise<number> {
    const { data, lengthBytes } = this;
    for (;;) {
      await this.skipTo(this.unitEnd);
      if (data.position + lengthBytes >= this.end) throw missingSlices();
      const length = new Fields(await data.read(lengthBytes)).number(lengthBytes);
      this.unitEnd = data.position + length;
      if (this.unitEnd > this.end) throw damaged('a NAL unit is longer than the picture that it is in');
      const opening = await this.peekUnit(OPENING_BYTES);
      const type = typeOf(opening);
      if (isSlice(type)) return openSliceHeader(opening, (this.sliceType = type)).ppsId;
      // The copy lets go of the chunk that it came in.
      if (isParameterSet(type)) this.sets.add((await this.peekUnit(MAX_SET_BYTES)).slice());
      await this.job.pause();
    }
  }

  private async peekUnit(most: number): Promise<Uint8Array> {
    const length = Math.min(most, this.unitEnd - this.data.position);
    const bytes = await this.data.peek(length);
    if (bytes.length < length) throw this.data.truncated();
    return bytes;
  }

  private async skipTo(position: number): Promise<void> {
    while (this.data.position < position) {
      await this.data.readSome(position - this.data.position);
      await this.job.pause();
    }
  }
}
