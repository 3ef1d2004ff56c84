// Tells graphics from photos by two shares. Texture is that of the pixels which differ from both their left and
// upper neighbours: under a third in charts, logos and screenshots, and over half in most photos. Hardness is the
// number of pixels on sharp edges over that of the textured ones. It tells a smooth photo from a graphic, and a
// graphic that has been much reduced from a photo.
import { pixelBytes, type Shape } from '../../image/picture.js';

/** A sharp edge is a step of at least this many levels. */
const EDGE = 32;
/** Pixel art has texture too, but no more colours than this. */
const FEW_COLOURS = 48;
/** The top of a picture says nothing before it has this many rows. */
const LEAST_ROWS = 48;

interface Verdict {
  /** The share of the rows that must have been seen. */
  readonly seen: number;
  isMet(texture: number, hardness: number): boolean;
}

/** A picture is a photo as soon as one of these is met. */
const VERDICTS: readonly Verdict[] = [
  { seen: 1 / 12, isMet: (texture) => texture > 0.7 },
  { seen: 1 / 4, isMet: (texture, hardness) => texture > 0.5 && hardness < 0.5 },
  { seen: 1, isMet: (texture, hardness) => hardness < 0.45 * texture },
];

export class Texture {
  private readonly colours = new Set<number>();
  private textured = 0;
  private edges = 0;
  private pixels = 0;

  constructor(private readonly shape: Shape) {}

  add(above: Uint8Array, row: Uint8Array): void {
    const step = pixelBytes(this.shape);
    for (let at = step; at < row.length; at += step) {
      let fromLeft = 0;
      let fromAbove = 0;
      let colour = 0;
      // As `EDGE` is a power of 2, the union of the bits reaches it only if one of the steps does.
      for (let sample = at; sample < at + step; sample++) {
        fromLeft |= Math.abs(row[sample] - row[sample - step]);
        fromAbove |= Math.abs(row[sample] - above[sample]);
        colour = (colour << 8) | row[sample];
      }
      if (fromLeft && fromAbove) this.textured++;
      if ((fromLeft | fromAbove) >= EDGE) this.edges++;
      if (fromLeft && this.colours.size <= FEW_COLOURS) this.colours.add(colour);
    }
    this.pixels += this.shape.width - 1;
  }

  /** By the first `rows` of the picture. */
  isPhoto(rows: number): boolean {
    const { height } = this.shape;
    if (rows < Math.min(LEAST_ROWS, height) || this.colours.size <= FEW_COLOURS) return false;
    const [texture, hardness] = [this.textured / this.pixels, this.edges / this.textured];
    return VERDICTS.some((verdict) => rows >= verdict.seen * height && verdict.isMet(texture, hardness));
  }
}
