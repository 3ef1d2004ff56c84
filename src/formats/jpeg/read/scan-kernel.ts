import type { ByteReader } from '../../../image/byte-reader.js';
import { corrupt, ScanlineError } from '../../../image/errors.js';
import type { ReadContext } from '../../../image/format.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { Marker } from '../markers.js';
import type { HuffmanSpec } from '../tables.js';
import type { Conditioning, Scan } from './coding.js';
import { followsScan } from './segments.js';

/** The kernels' state, as 32-bit fields in this order. The fields of an MCU's blocks follow it. */
const FIELDS = [
  'top', // The address just above the window.
  'position', // In bits.
  'length', // Of the window, in bytes.
  'ended', // Whether the window reaches the end of the scan.
  'restarts', // The address of the list of restart markers in the window.
  'restartCount',
  'nextRestart',
  'interval',
  'firstWanted', // Restart intervals that hold none of these MCUs are skipped.
  'endWanted',
  'fault',
  'bandStart',
  'bandEnd',
  'lowBit',
  'blockCount',
  'mcuCount',
  'intervalEnd',
  'skipping',
] as const;
const Field = Object.fromEntries(FIELDS.map((name, index) => [name, index])) as Record<
  (typeof FIELDS)[number],
  number
>;

/** The kernels have ten more fields of their own. */
const STATE_FIELDS = FIELDS.length + 10;
const BLOCK_FIELDS = 8;
const [BLOCK_ADDRESS, BLOCK_MASKS] = [4, 6];
const STATE_BYTES = 4 * (STATE_FIELDS + 10 * BLOCK_FIELDS);
const [BAD_CODE, BAD_RESTART, OUT_OF_DATA] = [1, 2, 3];

/** What `ended` is where the scan stops for want of input, not at a marker. */
const ENDED_WITH_FILE = 2;

/**
 * Restart markers count to eight. One that is fewer than this ahead of the one that is due shows that some were
 * lost; one that is further ahead is really behind; and one that is just this far has had its number damaged.
 */
const HALF_CYCLE = 4;

const CHUNK_BYTES = 32_768;
/** A chunk, what was left of the one before, and the zeros after the end. */
const WINDOW_BYTES = CHUNK_BYTES + 8192;
/** An MCU takes at least a byte and its marker two. */
const MAX_RESTARTS = WINDOW_BYTES;
const TABLE_BYTES = 27_648;
const SPEC_BYTES = 16 + 256;

/** For decoding a sequential scan from several places at once: see kernels/jpeg/read/ahead.ts. */
export const AHEAD_BYTES = 256 * 1024;
/** A stream needs a few MCUs to recover from each restart marker. */
const LEAST_INTERVAL_AHEAD = 64;

/** How a frame's scans are coded, and whether sequential ones are decoded ahead. */
export type Entropy = 'arithmetic' | 'huffman' | 'huffman-ahead';

export function scanMemory(entropy: Entropy): number {
  const ahead = entropy === 'huffman-ahead' ? AHEAD_BYTES : 0;
  return STATE_BYTES + CHUNK_BYTES + WINDOW_BYTES + 4 * MAX_RESTARTS + 8 * TABLE_BYTES + ahead;
}

/** A marker came before the scan's last block, as when a file was cut and then given an end marker. */
export class ShortScanError extends ScanlineError {
  constructor(endsWithHeight: boolean) {
    super(
      'corrupt_image',
      endsWithHeight
        ? 'The JPEG is truncated: it has fewer rows than its frame header says. Use lenient=true to get them.'
        : 'The JPEG is truncated or damaged: a scan ends before its last block. Send the whole file.',
    );
  }
}

const damaged = (cause: string): Error =>
  corrupt(`The JPEG is damaged: ${cause}. Use lenient=true to get the rest of it.`);

type Table = HuffmanSpec | Conditioning;

/** One block of an MCU. Its address and masks are set for each row. */
export interface BlockSetup {
  readonly dc?: Table;
  readonly ac?: Table;
  readonly slots: number;
  /** Its component's place in the scan. */
  readonly component: number;
  /** Bytes to the same block of the next MCU. */
  readonly step: number;
  readonly lastKept: number;
}

export type ScanExtent = Record<'interval' | 'mcuCount' | 'firstWanted' | 'endWanted', number>;

/** Feeds a file's scans to the entropy decoder. */
export class ScanKernel {
  private readonly state: Int32Array;
  private readonly at: Record<'chunk' | 'top' | 'restarts' | 'tables' | 'ahead', number>;
  private decode: Workspace['kernels']['decodeSequential'];
  private fileEnded = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly reader: ByteReader,
    private readonly context: ReadContext,
    private readonly entropy: Entropy,
  ) {
    const state = workspace.allocate(STATE_BYTES);
    this.state = workspace.ints.subarray(state / 4, (state + STATE_BYTES) / 4);
    this.at = {
      chunk: workspace.allocate(CHUNK_BYTES),
      top: workspace.allocate(WINDOW_BYTES) + WINDOW_BYTES,
      restarts: workspace.allocate(4 * MAX_RESTARTS),
      tables: workspace.allocate(8 * TABLE_BYTES),
      ahead: entropy === 'huffman-ahead' ? workspace.allocate(AHEAD_BYTES) : 0,
    };
    this.decode = workspace.kernels.decodeSequential;
  }

  begin(scan: Scan, extent: ScanExtent, blocks: readonly BlockSetup[]): void {
    const { kernels } = this.workspace;
    const { start, end, refines, lowBit } = scan;
    if (this.entropy === 'arithmetic')
      this.decode = refines ? kernels.decodeFinerArithmetic : kernels.decodeArithmetic;
    else if (start > 0) this.decode = refines ? kernels.decodeFinerAc : kernels.decodeFirstAc;
    else if (end > 0) this.decode = kernels.decodeSequential;
    else this.decode = refines ? kernels.decodeFinerDc : kernels.decodeFirstDc;

    if (this.decode === kernels.decodeFinerAc) kernels.prepareRefinement();

    const { state } = this;
    state.fill(0);
    state[Field.top] = this.at.top;
    state[Field.restarts] = this.at.restarts;
    state[Field.interval] = extent.interval;
    state[Field.mcuCount] = extent.mcuCount;
    state[Field.firstWanted] = extent.firstWanted;
    state[Field.endWanted] = extent.endWanted;
    state[Field.bandStart] = start;
    state[Field.bandEnd] = end;
    state[Field.lowBit] = lowBit;
    state[Field.blockCount] = blocks.length;
    const built: { spec: Table; next?: Table }[] = [];
    /** In a sequential scan, a DC table also knows the AC table that comes `next`. */
    const tableFor = (spec?: Table, next?: Table): number => {
      if (!spec) return 0;
      const known = built.findIndex((table) => table.spec === spec && table.next === next);
      if (known >= 0) return this.at.tables + known * TABLE_BYTES;
      const table = this.at.tables + (built.push({ spec, next }) - 1) * TABLE_BYTES;
      this.buildTable(spec, table);
      if (this.decode === kernels.decodeSequential) kernels.pairHuffmanCodes(table, tableFor(next) || table);
      return table;
    };
    blocks.forEach(({ dc, ac, slots, component, step, lastKept }, index) => {
      this.state.set(
        [tableFor(dc, ac), tableFor(ac), slots, component, 0, step, 0, lastKept],
        STATE_FIELDS + index * BLOCK_FIELDS,
      );
    });
    if (this.at.ahead && extent.interval >= LEAST_INTERVAL_AHEAD)
      kernels.beginAhead(this.state.byteOffset, this.at.ahead, AHEAD_BYTES);
  }

  placeBlock(index: number, address: number, masks: number): void {
    this.state[STATE_FIELDS + index * BLOCK_FIELDS + BLOCK_ADDRESS] = address;
    this.state[STATE_FIELDS + index * BLOCK_FIELDS + BLOCK_MASKS] = masks;
  }

  /** Decodes a row of MCUs. Gives a promise only if it has to wait for input, or has met a fault. */
  decodeRow(row: number, columns: number): Promise<void> | undefined {
    const column = this.decode(this.state.byteOffset, row * columns, 0, columns);
    return column === columns && this.state[Field.fault] === 0
      ? undefined
      : this.finishRow(row, column, columns);
  }

  private async finishRow(row: number, column: number, columns: number): Promise<void> {
    const { state } = this;
    for (;;) {
      if (state[Field.fault] !== 0) await this.recover();
      else if (column < columns) await this.refill();
      if (column === columns) return;
      column = this.decode(state.byteOffset, row * columns, column, columns);
    }
  }

  private faultError(): Error {
    const fault = this.state[Field.fault];
    if (fault === BAD_CODE) return damaged('its data holds an invalid code');
    if (fault === BAD_RESTART) return damaged('a restart marker is missing or out of place');
    if (this.fileEnded) return this.reader.truncated();
    return new ShortScanError(this.reader.buffered[1] === Marker.DNL);
  }

  /** With `lenient`, leaves out the blocks from a fault up to the next restart marker, or to the scan's end. */
  private async recover(): Promise<void> {
    const { state, context } = this;
    if (!context.lenient || (state[Field.fault] === OUT_OF_DATA && !this.passFalseMarker()))
      throw this.faultError();
    context.job.warn('damaged');
    state[Field.fault] = 0;
    state[Field.skipping] = 1;
    for (;;) {
      while (state[Field.nextRestart] < state[Field.restartCount]) {
        if (this.resumeAtMarker()) return;
        state[Field.nextRestart]++;
      }
      state[Field.position] = 8 * state[Field.length];
      if (state[Field.ended] && !this.passFalseMarker()) break;
      await this.refill();
    }
    if (this.fileEnded) throw this.reader.truncated();
    state[Field.intervalEnd] = state[Field.mcuCount];
  }

  /** Damage can look like a marker. Gives whether the data stopped at such a one, and now goes on. */
  private passFalseMarker(): boolean {
    if (this.fileEnded || followsScan(this.reader.buffered[1])) return false;
    this.reader.consume(2);
    this.state[Field.ended] = 0;
    return true;
  }

  /** Makes the next restart marker the one that is due, unless it belongs to an interval that has passed. */
  private resumeAtMarker(): boolean {
    const { state } = this;
    const { ints } = this.workspace;
    const entry = this.at.restarts / 4 + state[Field.nextRestart];
    const due = state[Field.intervalEnd] / state[Field.interval] - 1;
    const ahead = (ints[entry] - due) & 7;
    if (ahead > HALF_CYCLE) return false;
    const lost = ahead % HALF_CYCLE;
    state[Field.intervalEnd] += lost * state[Field.interval];
    state[Field.position] = ints[entry] & ~7;
    ints[entry] = state[Field.position] | ((due + lost) & 7);
    return true;
  }

  private buildTable(source: Table, table: number): void {
    const { bytes, kernels } = this.workspace;
    if ('value' in source) {
      bytes[table] = source.value;
      return;
    }
    const { counts, symbols } = source;
    const spec = table + TABLE_BYTES - SPEC_BYTES;
    bytes.set(counts, spec);
    bytes.set(symbols, spec + counts.length);
    kernels.buildHuffmanTable(spec, table);
  }

  /** Drops the bytes that have been decoded, and the restart markers among them. */
  private compact(): void {
    const { state, at } = this;
    const { bytes, ints } = this.workspace;
    const list = ints.subarray(at.restarts / 4, at.restarts / 4 + state[Field.restartCount]);
    const pending = list.subarray(state[Field.nextRestart]);
    const used = Math.max((state[Field.position] >> 3) - 1, 0);
    bytes.copyWithin(at.top - state[Field.length] + used, at.top - state[Field.length], at.top - used);
    list.set(pending.map((marker) => marker - 8 * used));
    state[Field.position] -= 8 * used;
    state[Field.length] -= used;
    state[Field.restartCount] = pending.length;
    state[Field.nextRestart] = 0;
  }

  private async refill(): Promise<void> {
    const { reader, state, workspace } = this;
    this.compact();
    if (state[Field.restartCount] + CHUNK_BYTES / 2 > MAX_RESTARTS)
      throw corrupt('The JPEG is damaged: it has restart markers with no data between them.');
    // A final 0xFF means nothing until the byte after it has come.
    this.fileEnded = !(await reader.fill(reader.buffered[0] === 0xff ? 2 : 1));
    const chunk = reader.buffered.subarray(0, CHUNK_BYTES);
    workspace.bytes.set(chunk, this.at.chunk);
    reader.consume(workspace.kernels.fillScanWindow(state.byteOffset, this.at.chunk, chunk.length));
    if (this.fileEnded) state[Field.ended] = ENDED_WITH_FILE;
  }
}
