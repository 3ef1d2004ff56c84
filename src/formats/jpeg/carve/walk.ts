import { Marker } from '../markers.js';
import { parseFrame, type FrameHeader } from '../read/frame.js';
import { isFrameMarker, isRestart } from '../read/segments.js';
import { attachmentsOf, findIntruder, isSignature, type Attachment } from './embedded.js';
import type { Window } from './window.js';

/** Some cameras leave a few bytes between segments. Runs of fill bytes are as short, unlike erased flash. */
const MAX_PADDING = 64;

/** The length of a segment that was cut off may happen to lead on through a few of the next file's. */
export const SUSPECTS = 8;

const BLANK_SECTOR = new Uint8Array(512);
const RESTART_CYCLE = 8;
const FIRST_AC_TABLE = 0x10;
const END_OF_BLOCK = 0;

const hasSegment = (marker: number): boolean =>
  marker >= Marker.SOF0 && marker <= Marker.COM && (marker < Marker.RST0 || marker > Marker.EOI);

/** Follows the markers of one JPEG in a window, for as long as they make sense. */
export class Walk {
  /** Where the file ends, or stops making sense. */
  end: number;
  complete = false;
  /** Whether it has shown more than chance would: a frame header, or a JFIF or EXIF segment. */
  recognised = false;
  frame?: FrameHeader;
  attachments: Attachment[] = [];
  /** Where the latest few segments begin. */
  recent: number[] = [];

  private scanned = false;
  private restarts = false;
  /** Whether zero bits decode to detail that no picture has, where they might else be a flat area. */
  private zerosAreNoise = false;

  constructor(
    private readonly window: Window,
    start: number,
  ) {
    this.end = start + 2;
  }

  async run(): Promise<this> {
    const { window } = this;
    while (await this.findMarker()) {
      const at = this.end;
      const marker = window.bytes[at + 1];
      if (marker === Marker.EOI && this.scanned) {
        this.end += 2;
        this.complete = true;
        return this;
      }
      if (!hasSegment(marker) || !(await window.reach(at + 4))) break;
      const next = at + 2 + window.bytes.readUint16BE(at + 2);
      const whole = await window.reach(next);
      this.recognised ||= isSignature(window.bytes, at);
      if (next < at + 4 || (whole && !this.accept(marker, window.bytes.subarray(at + 4, next), at + 4)))
        break;
      this.recent = [...this.recent.slice(1 - SUSPECTS), at];
      this.end = Math.min(next, window.bytes.length);
      if (!whole || (marker === Marker.SOS && !(await this.passScan()))) break;
    }
    if (this.recognised) await this.yieldToIntruder(SUSPECTS);
    return this;
  }

  /** Ends the file where another begins inside one of its last `count` segments, if one does. */
  private async yieldToIntruder(count: number): Promise<boolean> {
    // The three bytes that begin a file, and the marker after them, may straddle the end.
    await this.window.reach(this.end + 3);
    const starts = this.recent.slice(-count);
    for (const [index, start] of starts.entries()) {
      const segment = this.window.bytes.subarray(start, (starts[index + 1] ?? this.end) + 3);
      const at = findIntruder(segment, this.window.offset + start);
      if (at < 0) continue;
      this.end = Math.min(start + at, this.end);
      return true;
    }
    return false;
  }

  /** Moves `end` to the last FF of the next marker, over any padding. */
  private async findMarker(): Promise<boolean> {
    await this.window.reach(this.end + MAX_PADDING + 1);
    const ahead = this.window.bytes.subarray(this.end, this.end + MAX_PADDING + 1);
    let at = ahead.indexOf(0xff);
    if (at < 0 || (at > 0 && (!this.recognised || (await this.yieldToIntruder(1))))) return false;
    while (ahead[at + 1] === 0xff) at++;
    if (at + 1 === ahead.length) return false;
    if (hasSegment(ahead[at + 1]) || ahead[at + 1] === Marker.EOI) this.end += at;
    return this.window.bytes[this.end] === 0xff;
  }

  /** Whether a segment's body is what its marker promises. */
  private accept(marker: number, body: Uint8Array, at: number): boolean {
    if (isFrameMarker(marker)) {
      if (this.frame || body[0] > 16 || body[5] === 0 || body.length !== 6 + 3 * body[5]) return false;
      this.frame = parseFrame(marker, body);
      return (this.recognised = true);
    }
    switch (marker) {
      case Marker.SOS:
        if (!this.frame) return false;
        this.zerosAreNoise &&= body[0] === this.frame.components.length && this.frame.marker <= Marker.SOF1;
        return body.length === 4 + 2 * body[0];
      case Marker.DHT:
        return this.acceptHuffmanTables(body);
      case Marker.DRI:
        this.restarts = true;
        return body.length === 2;
      case Marker.DNL:
        if (this.frame?.height === 0) this.frame.height = 256 * body[0] + body[1];
        return body.length === 2;
      case Marker.APP2:
        if (this.attachments.length === 0) this.attachments = attachmentsOf(body, at);
        return true;
      default:
        // After a scan, a second JFIF or EXIF segment belongs to another file.
        return !(this.scanned && isSignature(this.window.bytes, at - 4));
    }
  }

  private acceptHuffmanTables(body: Uint8Array): boolean {
    let at = 0;
    while (at < body.length) {
      const symbols = at + 17;
      if (body[at] === FIRST_AC_TABLE) this.zerosAreNoise = body[symbols] !== END_OF_BLOCK;
      at = body.subarray(at + 1, symbols).reduce((sum, count) => sum + count, symbols);
    }
    return at === body.length;
  }

  /** Moves `end` over entropy-coded data. False if a blank sector, or the window's end, comes before a marker. */
  private async passScan(): Promise<boolean> {
    const start = this.end;
    this.scanned = true;
    // Only its header is still in doubt: a scan stops at the start of another file.
    this.recent = this.recent.slice(-1);
    for (let restart = 0; ;) {
      const { bytes } = this.window;
      let at = bytes.indexOf(0xff, this.end);
      for (; at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(0xff, at + 1)) {
        const marker = bytes[at + 1];
        if (marker === Marker.RST0 + (restart % RESTART_CYCLE) && this.restarts) restart++;
        else if (marker !== 0 && !(marker === 0xff && (at + 2 === bytes.length || isRestart(bytes[at + 2]))))
          break;
      }
      const from = Math.max(start, this.end - BLANK_SECTOR.length);
      this.end = at < 0 ? bytes.length : at;
      const blank = this.zerosAreNoise ? bytes.subarray(from, this.end).indexOf(BLANK_SECTOR) : -1;
      if (blank >= 0) this.end = from + blank;
      if (blank >= 0 || (at >= 0 && at + 1 < bytes.length)) return blank < 0;
      if (!(await this.window.reach(bytes.length + 1))) return false;
    }
  }
}
