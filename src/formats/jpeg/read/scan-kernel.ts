import type { ByteReader } from '../../../image/byte-reader.js';
import { corrupt, ScanlineError } from '../../../image/errors.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { HuffmanSpec } from '../tables.js';
import type { Scan } from './coding.js';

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
] as const;
const Field = Object.fromEntries(FIELDS.map((name, index) => [name, index])) as Record<
  (typeof FIELDS)[number],
  number
>;

/** The kernels have seven more fields of their own. */
const STATE_FIELDS = FIELDS.length + 7;
const BLOCK_FIELDS = 8;
const [BLOCK_ADDRESS, BLOCK_MASKS] = [4, 6];
const STATE_BYTES = 4 * (STATE_FIELDS + 10 * BLOCK_FIELDS);
const [BAD_CODE, BAD_RESTART, OUT_OF_DATA] = [1, 2, 3];

const CHUNK_BYTES = 32_768;
/** A chunk, what was left of the one before, and the zeros after the end. */
const WINDOW_BYTES = CHUNK_BYTES + 8192;
/** An MCU takes at least a byte and its marker two. */
const MAX_RESTARTS = WINDOW_BYTES;
const TABLE_BYTES = 9216;
const SPEC_BYTES = 16 + 256;

export const SCAN_MEMORY = STATE_BYTES + CHUNK_BYTES + WINDOW_BYTES + 4 * MAX_RESTARTS + 8 * TABLE_BYTES;

/** A marker came before the scan's last block, as when a file was cut and then given an end marker. */
export class ShortScanError extends ScanlineError {
  constructor() {
    super(
      'corrupt_image',
      'The JPEG is truncated or damaged: a scan ends before its last block. Send the whole file.',
    );
  }
}

/** One block of an MCU. Its address and masks are set for each row. */
export interface BlockSetup {
  readonly dc?: HuffmanSpec;
  readonly ac?: HuffmanSpec;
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
  private readonly at: Record<'chunk' | 'top' | 'restarts' | 'tables', number>;
  private decode: Workspace['kernels']['decodeSequential'];
  private fileEnded = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly reader: ByteReader,
  ) {
    const state = workspace.allocate(STATE_BYTES);
    this.state = workspace.ints.subarray(state / 4, (state + STATE_BYTES) / 4);
    this.at = {
      chunk: workspace.allocate(CHUNK_BYTES),
      top: workspace.allocate(WINDOW_BYTES) + WINDOW_BYTES,
      restarts: workspace.allocate(4 * MAX_RESTARTS),
      tables: workspace.allocate(8 * TABLE_BYTES),
    };
    this.decode = workspace.kernels.decodeSequential;
  }

  begin(scan: Scan, extent: ScanExtent, blocks: readonly BlockSetup[]): void {
    const { kernels } = this.workspace;
    const { start, end, refines, lowBit } = scan;
    if (start > 0) this.decode = refines ? kernels.decodeFinerAc : kernels.decodeFirstAc;
    else if (end > 0) this.decode = kernels.decodeSequential;
    else this.decode = refines ? kernels.decodeFinerDc : kernels.decodeFirstDc;

    const values: Partial<typeof Field> = {
      ...this.at,
      ...extent,
      bandStart: start,
      bandEnd: end,
      lowBit,
      blockCount: blocks.length,
    };
    this.state.fill(0).set(FIELDS.map((name) => values[name] ?? 0));
    const tables = new Map<HuffmanSpec | undefined, number>();
    const tableFor = (spec?: HuffmanSpec): number => {
      if (spec && !tables.has(spec))
        tables.set(spec, this.buildTable(spec, this.at.tables + tables.size * TABLE_BYTES));
      return tables.get(spec) ?? 0;
    };
    blocks.forEach(({ dc, ac, slots, component, step, lastKept }, index) => {
      this.state.set(
        [tableFor(dc), tableFor(ac), slots, component, 0, step, 0, lastKept],
        STATE_FIELDS + index * BLOCK_FIELDS,
      );
    });
  }

  placeBlock(index: number, address: number, masks: number): void {
    this.state[STATE_FIELDS + index * BLOCK_FIELDS + BLOCK_ADDRESS] = address;
    this.state[STATE_FIELDS + index * BLOCK_FIELDS + BLOCK_MASKS] = masks;
  }

  /** Decodes a row of MCUs, waiting for input as need be. */
  async decodeRow(row: number, columns: number): Promise<void> {
    const { state } = this;
    for (let column = 0; ; await this.refill()) {
      column = this.decode(state.byteOffset, row * columns, column, columns);
      if (state[Field.fault] === OUT_OF_DATA)
        throw this.fileEnded ? this.reader.truncated() : new ShortScanError();
      if (state[Field.fault] === BAD_CODE)
        throw corrupt('The JPEG is damaged: its data holds an invalid Huffman code.');
      if (state[Field.fault] === BAD_RESTART)
        throw corrupt('The JPEG is damaged: a restart marker is missing or out of place.');
      if (column === columns) return;
    }
  }

  private buildTable({ counts, symbols }: HuffmanSpec, table: number): number {
    const { bytes, kernels } = this.workspace;
    const spec = table + TABLE_BYTES - SPEC_BYTES;
    bytes.set(counts, spec);
    bytes.set(symbols, spec + counts.length);
    kernels.buildHuffmanTable(spec, table);
    return table;
  }

  /** Drops the bytes that have been decoded, and the restart markers among them. */
  private compact(): void {
    const { state, at } = this;
    const { bytes, ints } = this.workspace;
    const list = ints.subarray(at.restarts / 4, at.restarts / 4 + state[Field.restartCount]);
    const pending = list.subarray(state[Field.nextRestart]);
    // A marker that has been passed without being due keeps a place before the position, so it is still seen as a fault.
    const used = Math.max((state[Field.position] >> 3) - 1, 0);
    bytes.copyWithin(at.top - state[Field.length] + used, at.top - state[Field.length], at.top - used);
    list.set(pending.map((marker) => Math.max(marker - 8 * used, marker & 7)));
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
    if (this.fileEnded) state[Field.ended] = 1;
  }
}
