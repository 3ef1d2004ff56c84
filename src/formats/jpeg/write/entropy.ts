import type { Workspace } from '../../../workspace/workspace.js';
import { STANDARD_HUFFMAN, ZIGZAG, type HuffmanSpec } from '../tables.js';
import type { Component, FrameLayout } from './frame.js';
import { fitHuffman, forEachCode, foreseeWeights } from './huffman.js';
import { blocksIn, slotOf } from './quantiser.js';

// The layout of a coder and of a component: see kernels/jpeg/write/coder.ts and tokens.ts.
const OFFSETS = 5120;
const CODER_BYTES = 5248 + 4096 * 4;
const COMPONENT_FIELDS = 7;
const PREDICTION_FIELD = 6;

/** Where the symbols begin that stand for up to 16 bits with no code. */
const BARE_BITS = 4 * 256;
const BARE_LENGTHS = Array.from({ length: 17 }, (_, length) => length);

const TOKEN_BYTES = 4;
/** A block gives at most one token for each coefficient. */
export const MAX_BLOCK_TOKENS = 64;
/** How many tokens become one chunk of the file. */
const CHUNK_TOKENS = 65_536;
/** After `write`, fewer tokens than this are held. */
export const WORTH_WRITING = CHUNK_TOKENS / 2;
const SCRATCH_BYTES = 4 * CHUNK_TOKENS + 32;
const OUTPUT_BYTES = 7 * CHUNK_TOKENS;

/** For each place in the zigzag order, the coefficient's offset in a block. */
export const COEFFICIENT_OFFSETS = ZIGZAG.map((place) => 2 * slotOf(place));

export interface HuffmanTable extends HuffmanSpec {
  readonly kind: 'dc' | 'ac';
  readonly id: number;
}

/** What a scan holds of each block: a range of the zigzag order, ends included. */
export interface Spectrum {
  readonly first: number;
  readonly last: number;
  /** How many low bits of each coefficient are left to later scans. */
  readonly shift?: number;
  /** Whether earlier scans have given all but one of the other bits. */
  readonly refines?: boolean;
}

const indexOf = (kind: HuffmanTable['kind'], id: number): number => 2 * id + Number(kind === 'ac');

/** How many bits follow a symbol's code. An AC symbol of no size is a run of blocks, or sixteen zeros. */
function bitsAfter(kind: HuffmanTable['kind'], symbol: number): number {
  if (kind === 'dc') return symbol;
  return symbol === 0xf0 ? 0 : symbol & 15 || symbol >> 4;
}

/** Collects the tokens of quantised blocks, fits Huffman tables to them, and writes them as the bytes of a scan. */
export class EntropyCoder {
  private readonly coder: number;
  private readonly components: number;
  private readonly codes: number;
  private readonly heldBits: number;
  private readonly scratchTop: number;
  private readonly output: number;
  private readonly tokens: number;
  private end: number;

  static memory(capacity: number): number {
    return 2 * CODER_BYTES + SCRATCH_BYTES + 2 * OUTPUT_BYTES + capacity * TOKEN_BYTES;
  }

  /** The caller sees to it that no more than `capacity` tokens are ever held. */
  constructor(
    private readonly workspace: Workspace,
    private readonly frame: FrameLayout,
    capacity: number,
  ) {
    const chunkShare = Math.min(capacity / CHUNK_TOKENS, 1);
    const scratchBytes = Math.ceil(SCRATCH_BYTES * chunkShare) + 32;
    this.coder = workspace.allocate(CODER_BYTES);
    this.components = workspace.allocate(frame.components.length * COMPONENT_FIELDS * 4);
    this.codes = workspace.allocate(5 * 256 * 4);
    this.heldBits = workspace.allocate(8);
    this.scratchTop = workspace.allocate(scratchBytes) + scratchBytes;
    this.output = workspace.allocate(OUTPUT_BYTES * chunkShare);
    this.end = this.tokens = workspace.allocate(capacity * TOKEN_BYTES);
    workspace.bytes.set(COEFFICIENT_OFFSETS, this.coder + OFFSETS);
    workspace.ints.set(BARE_LENGTHS, this.codes / 4 + BARE_BITS);
    workspace.kernels.jpegFillValueTokens(this.coder);
  }

  get heldTokens(): number {
    return (this.end - this.tokens) / TOKEN_BYTES;
  }

  /** Adds a row of MCUs, whole or only their DC terms. `blocks` has the address of each component's part. */
  addMcuRow(row: number, blocks: readonly number[], withAc: boolean): void {
    const { ints, kernels } = this.workspace;
    const { components, mcuColumns } = this.frame;
    components.forEach(({ plane, sampling, table }, index) => {
      const fields = this.components / 4 + index * COMPONENT_FIELDS;
      const rows = blocksIn(plane.height) - row * sampling.y;
      ints.set(
        [blocks[index], blocksIn(plane.width), rows, sampling.x, sampling.y, indexOf('dc', table)],
        fields,
      );
      if (row === 0) ints[fields + PREDICTION_FIELD] = 0;
    });
    this.end = kernels.jpegTokeniseMcus(
      this.coder,
      this.components,
      components.length,
      mcuColumns,
      withAc,
      this.end,
    );
  }

  /** Adds part of the spectrum of one row of a component's blocks, which lie at `blocks`. */
  addBlockRow({ plane, table }: Component, blocks: number, spectrum: Spectrum, endsScan: boolean): void {
    const { coder, end } = this;
    const { kernels } = this.workspace;
    const { first, last, shift = 0, refines } = spectrum;
    const [count, ac] = [blocksIn(plane.width), indexOf('ac', table)];
    this.end = refines
      ? kernels.jpegTokeniseRefinement(coder, blocks, count, first, last, shift, ac, end)
      : kernels.jpegTokeniseSpectrum(coder, blocks, count, first, last, shift, ac, endsScan, end);
  }

  /** About how many bits the counted tokens of an AC scan would take, and how many symbols its table. */
  estimate({ table }: Component): { bits: number; symbols: number } {
    const { ints } = this.workspace;
    const start = this.coder / 4 + 256 * indexOf('ac', table);
    let [total, bits, symbols] = [0, 0, 0];
    for (let symbol = 0; symbol < 256; symbol++) total += ints[start + symbol];
    for (let symbol = 0; symbol < 256; symbol++) {
      const count = ints[start + symbol];
      if (count === 0) continue;
      bits += count * (Math.max(Math.log2(total / count), 1) + bitsAfter('ac', symbol));
      symbols++;
    }
    for (const length of BARE_LENGTHS) bits += length * ints[this.coder / 4 + BARE_BITS + length];
    return { bits, symbols };
  }

  /** Forgets the held tokens, but not their counts. */
  discard(): void {
    this.end = this.tokens;
  }

  resetCounts(): void {
    this.workspace.bytes.fill(0, this.coder, this.coder + OFFSETS);
  }

  /** Fits and takes into use the tables that have been counted. Unless the count is `complete`, they hold every symbol. */
  fitTables(complete: boolean): HuffmanTable[] {
    const { ints } = this.workspace;
    const tables: HuffmanTable[] = [];
    for (const id of [0, 1]) {
      for (const kind of ['dc', 'ac'] as const) {
        const start = 256 * indexOf(kind, id);
        const counts = ints.subarray(this.coder / 4 + start, this.coder / 4 + start + 256);
        if (!counts.some((count) => count > 0)) continue;
        const table = fitHuffman(complete ? counts : foreseeWeights(counts, STANDARD_HUFFMAN[kind][id]));
        forEachCode(table, (symbol, code, length) => {
          const extra = bitsAfter(kind, symbol);
          ints[this.codes / 4 + start + symbol] = (code << (extra + 5)) | (length + extra);
        });
        tables.push({ kind, id, counts: table.counts, symbols: table.symbols });
      }
    }
    return tables;
  }

  /** Writes the held tokens. Unless that ends the scan, it waits until they are worth a chunk. */
  *write(endsScan: boolean): Iterable<Uint8Array> {
    if (!endsScan && this.heldTokens < WORTH_WRITING) return;
    const { bytes, kernels } = this.workspace;
    let from = this.tokens;
    do {
      const to = Math.min(from + CHUNK_TOKENS * TOKEN_BYTES, this.end);
      const last = endsScan && to === this.end;
      const end = kernels.jpegWriteTokens(
        from,
        to,
        this.codes,
        this.heldBits,
        last,
        this.scratchTop,
        this.output,
      );
      yield bytes.slice(this.output, end);
      from = to;
    } while (from < this.end);
    this.discard();
  }
}
