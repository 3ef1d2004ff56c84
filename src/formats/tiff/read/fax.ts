import { corrupt, type ScanlineError } from '../../../image/errors.js';
import type { Size } from '../../../image/picture.js';
import { HORIZONTAL, LONGEST_CODE, MODE_TABLE, PASS, RUN_TABLES, VERTICAL } from './fax-codes.js';
import { tooFewRows, type Rows } from './segment.js';
import { Compression } from '../tags.js';

/** An end-of-line code is at least this many zeros, and a one. */
const EOL_ZEROS = 11;

/** Beyond one for each pixel: empty runs at the ends of a row, and the marks after its last change. */
const SPARE_CHANGES = 8;

export const faxMemory = (width: number): number => 2 * (width + SPARE_CHANGES) * 4 + width / 8;

const damaged = (): ScanlineError => corrupt('The TIFF is damaged: its fax data is invalid.');

/** Decodes rows as lists of the places where the colour changes. A row starts white. */
class FaxDecoder {
  private position = 0;
  private above: Int32Array;
  private changes: Int32Array;
  private count = 0;

  constructor(
    private readonly data: Uint8Array,
    private readonly width: number,
  ) {
    this.above = new Int32Array(width + SPARE_CHANGES);
    this.changes = new Int32Array(width + SPARE_CHANGES);
  }

  alignToByte(): void {
    this.position = Math.ceil(this.position / 8) * 8;
  }

  skipEndOfLine(): void {
    if (this.peek(EOL_ZEROS) !== 0) return;
    while (this.readBit() === 0);
  }

  readBit(): number {
    const bit = this.peek(1);
    this.advance(1);
    return bit;
  }

  /** Sets the bits of the next row's black pixels. */
  readRow(twoDimensional: boolean, row: Uint8Array): void {
    [this.above, this.changes] = [this.changes.fill(this.width, this.count, this.count + 4), this.above];
    this.count = 0;
    if (twoDimensional) this.readDifferences();
    else for (let x = 0; x < this.width;) x = this.change(x + this.readRun());
    row.fill(0);
    for (let index = 0; index < this.count; index += 2) {
      setBits(row, this.changes[index], index + 1 < this.count ? this.changes[index + 1] : this.width);
    }
  }

  private readDifferences(): void {
    const { above, width } = this;
    for (let x = -1, index = 0; x < width;) {
      // Finds the first change above that is to the right of x and leads away from the current colour.
      index = Math.max(index - 2, 0);
      if ((index ^ this.count) & 1) index++;
      while (above[index] <= x) index += 2;
      const mode = this.readCode(MODE_TABLE);
      if (mode === PASS) x = above[index + 1];
      else if (mode === HORIZONTAL)
        x = this.change(this.change(Math.max(x, 0) + this.readRun()) + this.readRun());
      else {
        const place = above[index] + mode - VERTICAL;
        if (place < Math.max(x, 0)) throw damaged();
        x = this.change(place);
      }
    }
  }

  private change(place: number): number {
    if (place > this.width || this.count + 4 >= this.changes.length) throw damaged();
    this.changes[this.count++] = place;
    return place;
  }

  private readRun(): number {
    const table = RUN_TABLES[this.count & 1];
    for (let total = 0; ;) {
      const run = this.readCode(table);
      total += run;
      if (run < 64) return total;
    }
  }

  private readCode(table: Uint16Array): number {
    const entry = table[this.peek(LONGEST_CODE)];
    if (entry === 0) throw damaged();
    this.advance(entry & 15);
    return entry >> 4;
  }

  /** Bits past the end read as 0. */
  private peek(count: number): number {
    const { data, position } = this;
    const at = Math.floor(position / 8);
    const window = (data[at] << 16) | (data[at + 1] << 8) | data[at + 2];
    return (window >> (24 - count - (position % 8))) & ((1 << count) - 1);
  }

  private advance(count: number): void {
    this.position += count;
    if (this.position > this.data.length * 8) throw tooFewRows();
  }
}

function setBits(row: Uint8Array, start: number, end: number): void {
  if (start >= end) return;
  const [first, last] = [start >> 3, (end - 1) >> 3];
  const [head, tail] = [0xff >> (start & 7), 0xff << (7 - ((end - 1) & 7))];
  if (first === last) row[first] |= head & tail;
  else {
    row[first] |= head;
    row.fill(0xff, first + 1, last);
    row[last] |= tail;
  }
}

/** The three CCITT schemes. With `mixed`, each row of Group 3 data says which way it is coded. */
export function* faxRows(
  data: Uint8Array,
  { width, height }: Size,
  compression: number,
  mixed: boolean,
): Rows {
  const decoder = new FaxDecoder(data, width);
  const row = new Uint8Array(Math.ceil(width / 8));
  for (let y = 0; y < height; y++) {
    if (compression === Compression.CcittRle) decoder.alignToByte();
    if (compression === Compression.Group3) decoder.skipEndOfLine();
    const flagged = compression === Compression.Group3 && mixed && decoder.readBit() === 0;
    decoder.readRow(flagged || compression === Compression.Group4, row);
    yield row;
  }
}
