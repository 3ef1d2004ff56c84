import { ScanlineError } from '../../image/errors.js';
import { createHeader } from '../../image/header.js';
import { pixelBytes, rowBytes, WHITE, type Colour, type Shape, type Size } from '../../image/picture.js';
import type { Raster } from '../../image/raster.js';
import { allocateStrip, rowAddress, stillFrame, stripBytes, type Strips } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { Fit } from '../../operations/geometry/fit.js';
import type { Anchor } from '../../operations/geometry/gravity.js';
import { channelsWith, pixelOf } from '../../operations/steps/channels.js';
import { renderCell } from './cell.js';
import { commonShape, openSecondImages } from './second-image.js';
import { checkOutputPixels } from '../planning/pass.js';
import type { Assembler } from './input-image.js';

export interface GridOptions {
  readonly columns?: number;
  readonly rows?: number;
  readonly gap?: number;
  readonly color?: Colour;
  /** Default: the widest image's width by the tallest one's height. */
  readonly cell?: Size;
  /** How each image meets its cell. Default: `contain`. */
  readonly fit?: Fit;
  readonly gravity?: Anchor;
  /** The box that the sheet is resized to afterwards. If there is one and no `cell`, `fit` is meant for it alone. */
  readonly w?: number;
  readonly h?: number;
}

/** With neither count given, the sheet is as near to square as it can be. */
function arrange(count: number, options: GridOptions): { columns: number; rows: number } {
  if (count === 0)
    throw new ScanlineError('invalid_request', 'A grid needs images. Send them as multipart file parts.');
  const columns = options.columns ?? Math.ceil(options.rows ? count / options.rows : Math.sqrt(count));
  const rows = options.rows ?? Math.ceil(count / columns);
  if (columns * rows >= count) return { columns, rows };
  throw new ScanlineError(
    'invalid_request',
    `${count} images do not fit in ${columns} columns and ${rows} rows.`,
  );
}

/** A sheet of the named inputs in row-major order. Only one row of cells is in memory at a time. */
export function gridOf(names: readonly string[], options: GridOptions): Assembler {
  return async (session, profile) => {
    const { gap = 0, color = WHITE } = options;
    const fitting = options.w && options.h && !options.cell ? {} : options;
    const { columns, rows } = arrange(names.length, options);
    const images = await openSecondImages(names, session, profile);
    const largest = (side: keyof Size): number => Math.max(...images.map(({ picture }) => picture[side]));
    const common = commonShape(
      images,
      options.cell ?? { width: largest('width'), height: largest('height') },
    );
    const cell: Shape = { ...common, channels: channelsWith(common, color) };
    const shape: Shape = {
      ...cell,
      width: columns * (cell.width + gap) + gap,
      height: rows * (cell.height + gap) + gap,
    };
    checkOutputPixels(shape, 1, session.limits);

    async function* strips(workspace: Workspace): Strips {
      const line = allocateStrip(workspace, shape, 1);
      const pixel = workspace.store(pixelOf(shape, color));
      const clear = (): void =>
        workspace.kernels.fillRow(pixel, pixelBytes(shape), rowAddress(line, 0), rowBytes(shape));
      for (let row = 0; row <= rows; row++) {
        clear();
        for (let y = 0; y < gap; y++) yield line;
        if (row === rows) return;
        const cells: Raster[] = [];
        for (const image of images.slice(row * columns, (row + 1) * columns))
          cells.push(await renderCell(image, cell, color, fitting, session));
        for (let y = 0; y < cell.height; y++) {
          cells.forEach(({ data }, column) => {
            const left = (gap + column * (cell.width + gap)) * pixelBytes(cell);
            workspace.bytes.set(
              data.subarray(y * rowBytes(cell), (y + 1) * rowBytes(cell)),
              line.address + left,
            );
          });
          yield line;
        }
        for (const { data } of cells) session.release(data.length);
      }
    }

    return {
      format: images[0].format,
      header: createHeader({
        width: shape.width,
        height: shape.height,
        channels: shape.channels,
        bitDepth: shape.depth,
      }),
      decoder: () => ({
        shape,
        memory: stripBytes(shape, 1),
        frames: (workspace) => stillFrame(strips(workspace)),
      }),
    };
  };
}
