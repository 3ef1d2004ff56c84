import type { Region } from '../../image/picture.js';
import type { Band } from '../../image/planar.js';
import { copyRows, drain, rowAddress, sliceRows, strideFor } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import {
  bytesPerSample,
  keyFrameBefore,
  planeSteps,
  type CodedImage,
  type PlaneImage,
  type PlaneInput,
  type PlaneView,
} from './image.js';
import { planPictures, type PictureReader } from './pictures.js';

/** The tiles that a region touches, in columns and rows. */
function tilesUnder({ x, y, width, height }: Region, { tile }: CodedImage): Region {
  const [left, top] = [Math.floor(x / tile.width), Math.floor(y / tile.height)];
  const [right, bottom] = [Math.ceil((x + width) / tile.width), Math.ceil((y + height) / tile.height)];
  return { x: left, y: top, width: right - left, height: bottom - top };
}

const countFrom = (first: number, length: number): number[] => Array.from({ length }, (_, at) => first + at);

/** Where the planes of a row of tiles lie side by side. */
interface PlaneLayout {
  readonly stepY: number;
  readonly tileBytes: number;
  readonly rowBytes: number;
  readonly rows: number;
}

export interface SourcePlan {
  /** The most that a source and its decoder hold at once. */
  readonly memory: number;
  start(workspace: Workspace): PlaneSource;
}

/** Tiles that lie outside the view's region are never decoded. */
export function planSource(
  whole: PlaneImage,
  input: PlaneInput,
  { region, reduction }: PlaneView,
): SourcePlan {
  const { image, facts } = input;
  const { tile, columns, pictures } = image;
  const tiles = tilesUnder(region, image);
  const firstFrame = keyFrameBefore(pictures, whole.frames.at(0)?.index ?? 0);
  const wanted = image.animated
    ? countFrom(firstFrame, pictures.length - firstFrame)
    : countFrom(tiles.y, tiles.height).flatMap((row) => countFrom(row * columns + tiles.x, tiles.width));
  const plan = planPictures(whole, input, wanted, reduction);
  const layouts = planeSteps(facts).map(({ x, y }) => {
    const tileBytes = Math.ceil(tile.width / x) * bytesPerSample(facts);
    const rows = columns > 1 ? Math.ceil(Math.min(tile.height, image.size.height) / y) : 0;
    return { stepY: y, tileBytes, rowBytes: columns * tileBytes, rows };
  });
  return {
    memory: layouts.reduce((sum, { rowBytes, rows }) => sum + (rows + 1) * strideFor(rowBytes), plan.memory),
    start: (workspace) =>
      new PlaneSource(workspace, image, tiles, layouts, plan.start(workspace), firstFrame),
  };
}

/** The rows of an image's planes, from top to bottom. It holds a decoder's band, or a row of tiles. */
export class PlaneSource {
  /** The last row of the band before, as chroma is interpolated across the border. */
  private readonly carried: Band;
  private readonly tileRow: Band;

  private band: Band = [];
  /** The rows of pixels that `band` stands for. */
  private top = 0;
  private end = 0;
  /** The bands of the picture that is being read, and the row of pixels where it ends. */
  private picture?: { readonly bands: AsyncIterator<Band>; readonly end: number };

  constructor(
    private readonly workspace: Workspace,
    private readonly image: CodedImage,
    private readonly tiles: Region,
    private readonly layouts: readonly PlaneLayout[],
    private readonly read: PictureReader,
    /** The frame that is being read, or is next. */
    private frame: number,
  ) {
    const block = (rowBytes: number, rows: number): Band[number] => {
      const stride = strideFor(rowBytes);
      return { address: workspace.allocate(rows * stride), stride, rows };
    };
    this.carried = layouts.map(({ rowBytes }) => block(rowBytes, 1));
    this.tileRow = layouts.map(({ rowBytes, rows }) => block(rowBytes, rows));
  }

  /** Decodes the frames before it that it may rest on. */
  async startFrame(index: number): Promise<void> {
    if (!this.image.animated) return;
    for (; this.frame < index; this.frame++) await drain(this.read(this.frame));
  }

  async endFrame(): Promise<void> {
    await this.endPicture(this.image.animated || this.end >= this.image.size.height);
    [this.band, this.top, this.end] = [[], 0, 0];
    this.frame++;
  }

  /** Whether this row of pixels has been decoded. */
  has(y: number): boolean {
    return y < this.end;
  }

  /** Decodes as far as this row of pixels. */
  async reach(y: number): Promise<void> {
    const { tile, columns, animated } = this.image;
    while (!this.has(y)) {
      this.carry();
      const row = Math.floor(y / tile.height);
      if (columns > 1) return this.decodeTileRow(row);
      if (y >= (this.picture?.end ?? 0)) {
        await this.endPicture(this.end === this.picture?.end);
        const bands = this.read(animated ? this.frame : row)[Symbol.asyncIterator]();
        this.picture = { bands, end: (row + 1) * tile.height };
        this.end = row * tile.height;
      }
      await this.nextBand();
    }
  }

  /** The address of row `y` of a plane, counted in that plane's rows. It is in the last band, or just before it. */
  rowAt(plane: number, y: number): number {
    const row = y - this.top / this.layouts[plane].stepY;
    return row < 0 ? this.carried[plane].address : rowAddress(this.band[plane], row);
  }

  private carry(): void {
    this.band.forEach((strip, plane) => {
      const { stepY, rowBytes } = this.layouts[plane];
      const last = Math.ceil((this.end - this.top) / stepY) - 1;
      copyRows(this.workspace, sliceRows(strip, last, 1), this.carried[plane], rowBytes);
    });
  }

  private async nextBand(): Promise<void> {
    const { picture } = this;
    const next = await picture?.bands.next();
    if (!picture || next?.done !== false) throw new Error('A decoder has given too few rows.');
    this.band = next.value;
    this.top = this.end;
    this.end = Math.min(this.top + this.band[0].rows, picture.end);
  }

  /** A decoder checks its data, and makes a reference of its frame, only if it is read to its end. */
  private async endPicture(whole: boolean): Promise<void> {
    const bands = this.picture?.bands;
    this.picture = undefined;
    if (bands) await (whole ? drain({ [Symbol.asyncIterator]: () => bands }) : bands.return?.());
  }

  private async decodeTileRow(row: number): Promise<void> {
    const { image, tiles, tileRow, layouts, workspace } = this;
    for (const column of countFrom(tiles.x, tiles.width)) {
      const done = layouts.map(() => 0);
      for await (const band of this.read(row * image.columns + column))
        layouts.forEach(({ tileBytes, rows }, plane) => {
          const count = Math.min(band[plane].rows, rows - done[plane]);
          const { stride } = tileRow[plane];
          const address = rowAddress(tileRow[plane], done[plane]) + column * tileBytes;
          copyRows(workspace, sliceRows(band[plane], 0, count), { address, stride, rows: count }, tileBytes);
          done[plane] += count;
        });
    }
    this.band = tileRow;
    this.top = row * image.tile.height;
    this.end = this.top + Math.min(image.tile.height, image.size.height);
  }
}
