import { hasAlpha, pixelBytes, type Region, type Shape, type Size } from '../../image/picture.js';
import { samplesOf, type Raster } from '../../image/raster.js';
import type { Workspace } from '../../workspace/workspace.js';

/** The most pixels that are read along a side of a cell. */
const MAX_READS = 8;

/** A few cells that stand for a part of a frame: its channels on the scale 0..1, with colour times alpha. */
export interface Mosaic extends Size {
  readonly channels: number;
  readonly cells: Float32Array;
}

/** Cuts a region inside the frame, which may be fractional, into cells and takes the mean of each. */
export function mosaicOf(frame: Raster, region: Region, { width, height }: Size): Mosaic {
  const { shape } = frame;
  const { channels } = shape;
  const samples = samplesOf(frame);
  const [full, alpha] = [shape.layout === 'float' ? 1 : 255, hasAlpha(shape) ? channels - 1 : -1];
  const reads = Math.min(MAX_READS, Math.ceil(Math.max(region.width / width, region.height / height)));
  const places = (start: number, length: number, count: number): Int32Array =>
    new Int32Array(count * reads).map((_, read) => start + ((read + 0.5) * length) / (count * reads));
  const [columns, rows] = [places(region.x, region.width, width), places(region.y, region.height, height)];
  const cells = new Float32Array(width * height * channels);
  const share = 1 / (full * reads * reads);
  for (let down = 0; down < rows.length; down++) {
    for (let across = 0; across < columns.length; across++) {
      const at = (rows[down] * shape.width + columns[across]) * channels;
      const cell = (Math.floor(down / reads) * width + Math.floor(across / reads)) * channels;
      const weight = alpha < 0 ? share : (share * samples[at + alpha]) / full;
      for (let channel = 0; channel < channels; channel++)
        cells[cell + channel] += samples[at + channel] * (channel === alpha ? share : weight);
    }
  }
  return { width, height, channels, cells };
}

/** Weighs each cell and its two neighbours 1, 2, 1, `passes` times each way: a bell with a variance of half that. */
export function softened(mosaic: Mosaic, passes: number): Mosaic {
  const { width, height, channels } = mosaic;
  let [cells, spare] = [mosaic.cells.slice(), mosaic.cells.slice()];
  for (let pass = 0; pass < 2 * passes; pass++, [cells, spare] = [spare, cells]) {
    const [step, length] = pass % 2 ? [width * channels, height] : [channels, width];
    for (let start = 0; start < cells.length; start += step * length) {
      const end = start + step * length;
      for (let at = start; at < end; at++) {
        const neighbours =
          cells[at - step < start ? at : at - step] + cells[at + step < end ? at + step : at];
        spare[at] = cells[at] / 2 + neighbours / 4;
      }
    }
  }
  return { ...mosaic, cells };
}

/** Draws mosaics of up to `side` cells each way, at any size. */
export class MosaicPainter {
  /** `sampleAlongLine` reads one column and row more than it needs. */
  static bytesFor = (shape: Shape, side: number): number => (side + 1) ** 2 * pixelBytes(shape);

  private readonly address: number;
  private readonly stride: number;
  private readonly path: Float64Array;
  private loaded?: Mosaic;

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: Shape,
    side: number,
  ) {
    this.address = workspace.allocate(MosaicPainter.bytesFor(shape, side));
    this.stride = (side + 1) * pixelBytes(shape);
    this.path = new Float64Array(workspace.bytes.buffer, workspace.allocate(6 * 8), 6);
  }

  /**
   * Writes `count` pixels from (x, y) on, of the mosaic stretched smoothly over `region`.
   * It may overwrite the pixel that follows them.
   */
  smooth(mosaic: Mosaic, region: Region, x: number, y: number, count: number, to: number): void {
    this.load(mosaic);
    const [across, down] = [mosaic.width / region.width, mosaic.height / region.height];
    const start = [(x - region.x + 0.5) * across - 0.5, (y - region.y + 0.5) * down - 0.5];
    this.path.set([...start, across, 0, mosaic.width - 1, mosaic.height - 1]);
    const { channels, layout } = this.shape;
    const { address, stride, path } = this;
    this.workspace.kernels.sampleAlongLine(
      address,
      stride,
      channels,
      layout === 'float',
      path.byteOffset,
      count,
      to,
    );
  }

  /** Writes the part of row `y` that lies in `region`, with each cell as a block. */
  blocks(mosaic: Mosaic, region: Region, y: number, to: number): void {
    this.load(mosaic);
    const pixel = pixelBytes(this.shape);
    const row =
      this.address + Math.floor(((y - region.y + 0.5) * mosaic.height) / region.height) * this.stride;
    const startOf = (cell: number): number => Math.round((cell * region.width) / mosaic.width) * pixel;
    for (let cell = 0; cell < mosaic.width; cell++)
      this.workspace.kernels.fillRow(
        row + cell * pixel,
        pixel,
        to + startOf(cell),
        startOf(cell + 1) - startOf(cell),
      );
  }

  private load(mosaic: Mosaic): void {
    if (mosaic === this.loaded) return;
    this.loaded = mosaic;
    const { width, channels, cells } = mosaic;
    const { buffer } = this.workspace.bytes;
    const isFloat = this.shape.layout === 'float';
    const samples = new (isFloat ? Float32Array : Uint8ClampedArray)(buffer as ArrayBuffer, this.address);
    const [full, rowLength] = isFloat ? [1, this.stride / 4] : [255, this.stride];
    const alpha = hasAlpha(this.shape) ? channels - 1 : -1;
    for (let cell = 0; cell * channels < cells.length; cell++) {
      const at = Math.floor(cell / width) * rowLength + (cell % width) * channels;
      const opacity = alpha < 0 ? 1 : cells[cell * channels + alpha] || 1;
      for (let channel = 0; channel < channels; channel++)
        samples[at + channel] = (full * cells[cell * channels + channel]) / (channel === alpha ? 1 : opacity);
    }
  }
}
