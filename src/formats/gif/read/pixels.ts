import { corrupt } from '../../../image/errors.js';
import type { Header } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import type { Shape } from '../../../image/picture.js';
import {
  allocateStrip,
  rowAddress,
  sliceRows,
  stripBytes,
  stripsOf,
  type Frame,
  type Strip,
  type Strips,
} from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { Canvas, type Disposal } from '../../../image/canvas.js';
import type { InterleavedDecoder } from '../../../image/format.js';
import { MAX_COLOURS } from '../../../colour/palette/index.js';
import { LzwDecoder } from '../../../compression/lzw.js';
import { delayOf, isInterlaced, type GifParser, type StoredImage } from './structure.js';
import { framesAhead, READ_AHEAD_BYTES } from './frames-ahead.js';
import { ImageArea } from './image-area.js';
import { CLEAR, MAX_SIDE, RESTORE, storedRows } from '../syntax.js';

const OPAQUE = 0xff << 24;
/** To `drawIndices`, a colour that the palette lacks. */
const LACKING = 1;
/** Early drafts of the specification gave restoring this number, and browsers still take it. */
const OLD_RESTORE = 4;
const DISPOSALS = new Map<number | undefined, Disposal>([
  [CLEAR, 'clear'],
  [RESTORE, 'restore'],
  [OLD_RESTORE, 'restore'],
]);

/** Draws images on the logical screen, which starts out transparent as it does in browsers. */
class Screen {
  readonly canvas: Canvas;
  private readonly lzw: LzwDecoder;
  private readonly palette: number;
  private readonly decoded: ImageArea;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    shape: Shape,
    private readonly animated: boolean,
  ) {
    this.canvas = new Canvas(workspace, shape);
    this.decoded = new ImageArea(shape, job.limits);
    this.lzw = new LzwDecoder(workspace, MAX_SIDE);
    this.palette = workspace.allocate(MAX_COLOURS * 4);
  }

  async draw(image: StoredImage): Promise<void> {
    this.canvas.dispose();
    const area = this.decoded.add(image);
    if (!area) return;
    // In a still image nothing is drawn after an image that has a disposal method.
    const disposal = (this.animated && DISPOSALS.get(image.control?.disposal)) || 'keep';
    const target = this.canvas.prepare({ ...area, disposal });
    this.loadPalette(image);
    this.lzw.begin(image.data, image.rootBits, 'gif');
    for (const y of storedRows(image.height, isInterlaced(image))) {
      const { byteOffset, length } = this.lzw.read(image.width);
      const width = y < area.height ? Math.min(length, area.width) : 0;
      if (!this.workspace.kernels.drawIndices(byteOffset, width, this.palette, rowAddress(target, y)))
        throw corrupt('The GIF uses a colour that is not in its palette.');
      // Where the codes end early, browsers leave the rest of the image undrawn.
      if (length < image.width) break;
      if (y % 16 === 0) await this.job.pause();
    }
  }

  private loadPalette({ palette, control }: StoredImage): void {
    const entries = this.workspace.ints
      .subarray(this.palette / 4, this.palette / 4 + MAX_COLOURS)
      .fill(LACKING);
    for (let at = 0; at < palette.length; at += 3) {
      entries[at / 3] = palette[at] | (palette[at + 1] << 8) | (palette[at + 2] << 16) | OPAQUE;
    }
    if (control?.transparent !== undefined) entries[control.transparent] = 0;
  }
}

async function* withoutAlpha(workspace: Workspace, canvas: Strip, width: number, buffer: Strip): Strips {
  for await (const strip of stripsOf(canvas)) {
    for (let row = 0; row < strip.rows; row++) {
      workspace.kernels.dropAlphaBytes(rowAddress(strip, row), width, rowAddress(buffer, row));
    }
    yield sliceRows(buffer, 0, strip.rows);
  }
}

/** `first` is the first frame, which the parser has already read. */
export function gifDecoder(
  header: Header,
  parser: GifParser,
  first: StoredImage[],
  job: Job,
): InterleavedDecoder {
  const { width, height, animated } = header;
  const rgba: Shape = { width, height, channels: 4, depth: 8, layout: 'bytes' };
  // Any later frame may uncover the background.
  const shape: Shape = header.alpha || animated ? rgba : { ...rgba, channels: 3 };
  return {
    shape,
    memory:
      (animated ? Canvas.memory(rgba) + READ_AHEAD_BYTES : stripBytes(rgba, height)) +
      stripBytes(shape) +
      LzwDecoder.memory(MAX_SIDE),
    async *frames(workspace) {
      const screen = new Screen(workspace, job, rgba, animated);
      const buffer = allocateStrip(workspace, shape);
      const draw = async (images: readonly StoredImage[]): Promise<Omit<Frame, 'index'>> => {
        for (const image of images) await screen.draw(image);
        const { pixels } = screen.canvas;
        const strips = shape === rgba ? stripsOf(pixels) : withoutAlpha(workspace, pixels, width, buffer);
        return { delay: animated ? delayOf(images) : 0, strips };
      };
      let index = 0;
      yield { index, ...(await draw(first)) };
      for await (const { images, following } of framesAhead(parser))
        yield { index: ++index, following, ...(await draw(images)) };
    },
  };
}
