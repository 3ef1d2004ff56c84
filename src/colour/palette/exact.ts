import type { Job } from '../../image/job.js';
import { GREY_WEIGHTS } from '../../image/picture.js';
import { STRIP_ROWS, type Strip } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';

export const MAX_COLOURS = 256;

export interface Palette {
  /** Red, green, blue and straight alpha of each entry, in order of rising alpha. */
  readonly colours: Uint8Array;
  /** Whether entry 0 is fully transparent. No other one is, unless hidden colours are kept. */
  readonly transparent: boolean;
  /** Writes an index byte for each pixel of a row. Call it from the top row down, before the next palette is chosen. */
  mapRow(from: number, to: number): void;
}

/** RGBA bytes in the workspace. */
export interface Pixels extends Strip {
  readonly width: number;
}

/** Colours are packed as they lie in memory, with red in the low byte. */
const alphaOf = (colour: number): number => colour >>> 24;
const greyOf = (colour: number): number =>
  GREY_WEIGHTS[0] * (colour & 0xff) +
  GREY_WEIGHTS[1] * ((colour >>> 8) & 0xff) +
  GREY_WEIGHTS[2] * ((colour >>> 16) & 0xff);

export function sortColours(colours: Iterable<number>): number[] {
  const keyed = [...colours].map((colour) => ({ colour, key: alphaOf(colour) * 256 + greyOf(colour) }));
  return keyed.sort((a, b) => a.key - b.key || a.colour - b.colour).map(({ colour }) => colour);
}

export const bytesOf = (colours: readonly number[]): Uint8Array =>
  new Uint8Array(Uint32Array.from(colours).buffer);

/** Makes palettes of a picture's own colours. */
export class ColourSet {
  /** The set that kernels/palette/set.ts describes. */
  static readonly memory = 1024 * 8;

  private readonly set: number;

  /** With `binary` alpha, a pixel is transparent below half and else opaque. `hidden` keeps even invisible colours. */
  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    private readonly alpha: 'binary' | 'full' | 'hidden',
  ) {
    this.set = workspace.allocate(ColourSet.memory);
  }

  /** The colours of the RGBA rows that `rowAt` gives, unless there are more than `limit`. */
  async paletteOf(
    width: number,
    rows: number,
    rowAt: (row: number) => number,
    limit: number,
  ): Promise<Palette | undefined> {
    const { set } = this;
    const { kernels, ints, bytes } = this.workspace;
    const [binary, hidden] = [this.alpha === 'binary', this.alpha === 'hidden'];
    bytes.fill(0, set, set + ColourSet.memory);
    for (let row = 0, count = 0; row < rows; row++) {
      count = kernels.collectColours(rowAt(row), width, binary, hidden, set, count, limit);
      if (count > limit) return undefined;
      if (row % STRIP_ROWS === 0) await this.job.pause();
    }
    const slots = new Map<number, number>();
    for (let at = set / 4; at < (set + ColourSet.memory) / 4; at += 2) {
      if (ints[at + 1] !== 0) slots.set(ints[at] >>> 0, at + 1);
    }
    const colours = sortColours(slots.keys());
    for (const [colour, at] of slots) ints[at] = colours.indexOf(colour) + 1;
    return {
      colours: bytesOf(colours),
      transparent: colours[0] === 0,
      mapRow: (from, to) => kernels.indexExactly(from, width, binary, hidden, set, to),
    };
  }
}
