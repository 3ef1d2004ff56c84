import type { Detail, Measures } from '../../image/calibration.js';
import { pixelBytes, type Shape } from '../../image/picture.js';
import type { Band, PlanarShape } from '../../image/planar.js';
import { rowAddress, type Strip } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';

const SIDE = 16;
const AREA = SIDE * SIDE;
const MAX_TILES = 2048;
/** If the subject has fewer of those than this, so many times more are looked at. */
const LEAST_SUBJECT_TILES = 128;
const CLOSER = 8;
/** Its multiples spread over the columns evenly, whatever their number. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** A subject that has this share of the picture is the picture. */
const MOSTLY = 0.9;
/** No smaller picture was among those that the encoders are calibrated on. */
const LEAST_SIDE = 160;

/** As the kernel's `Terms`, and how many floats those and the `Marks` take. */
type Terms = readonly number[];
const TERMS = 6;
const SUMS = 2 * TERMS + 3;

/** Adds the tile at a column and a row to the sums at an address, unless it is clear. */
type TileAdder = (column: number, row: number, sums: number) => void;

function planeAdder({ kernels }: Workspace, { planes }: PlanarShape, block: Band): TileAdder {
  const [luma, cb, cr] = block;
  const step = planes.at(1)?.stepX ?? 1;
  const stepY = planes.at(1)?.stepY ?? 1;
  const chromaAt = (plane: Strip | undefined, column: number, row: number): number =>
    plane ? rowAddress(plane, (row * SIDE) / stepY) + (column * SIDE) / step : 0;
  const chromaStride = block.at(1)?.stride ?? 0;
  return (column, row, sums) => {
    const corner = rowAddress(luma, row * SIDE) + column * SIDE;
    kernels.looksAddTile(
      corner,
      luma.stride,
      chromaAt(cb, column, row),
      chromaAt(cr, column, row),
      chromaStride,
      step > 1,
      sums,
    );
  };
}

function pixelAdder(workspace: Workspace, shape: Shape, [block]: Band): TileAdder {
  const { kernels } = workspace;
  const rgb = workspace.allocate(3 * AREA);
  const [luma, cb, cr] = [0, 1, 2].map(() => workspace.allocate(AREA));
  return (column, row, sums) => {
    const corner = rowAddress(block, row * SIDE) + column * SIDE * pixelBytes(shape);
    if (!kernels.looksGatherTile(corner, block.stride, shape.channels, rgb)) return;
    kernels.splitToYcbcr(rgb, AREA, luma, cb, cr);
    kernels.looksAddTile(luma, SIDE, cb, cr, SIDE, false, sums);
  };
}

function measuresOf([tiles, ...sums]: Terms, pixels: number, seen: number): Measures {
  const [grain, darkGrain, sharpness, busyness, colourEdges] = sums.map((sum) => sum / tiles);
  return {
    grain: Math.sqrt(grain),
    darkGrain: Math.sqrt(darkGrain),
    sharpness,
    busyness,
    colourEdges: Math.sqrt(colourEdges),
    smallness: SIDE / Math.max(Math.sqrt(pixels), LEAST_SIDE),
    seen,
  };
}

/**
 * Measures the top of a picture of bytes, which is the share `seen` of it, from a sample of its tiles. Nothing if none
 * is whole and visible.
 */
export function measureDetail(
  workspace: Workspace,
  shape: Shape | PlanarShape,
  top: Band,
  seen: number,
): Detail | undefined {
  const add =
    shape.layout === 'planar' ? planeAdder(workspace, shape, top) : pixelAdder(workspace, shape, top);
  const [columns, rows] = [shape.width, top[0].rows].map((pixels) => Math.floor(pixels / SIDE));
  function sample(most: number): { count: number; whole: Terms; subject: Terms; marks: readonly number[] } {
    const count = Math.min(columns * rows, most);
    const address = workspace.allocate(SUMS * Float64Array.BYTES_PER_ELEMENT);
    for (let index = 0; index < count; index++) {
      const column =
        count < columns * rows ? Math.floor(((index * GOLDEN_RATIO) % 1) * columns) : index % columns;
      add(column, Math.floor((index * rows) / count), address);
    }
    const sums = [...new Float64Array(workspace.bytes.buffer, address, SUMS)];
    return {
      count,
      whole: sums.slice(0, TERMS),
      subject: sums.slice(TERMS, 2 * TERMS),
      marks: sums.slice(2 * TERMS),
    };
  }
  const first = sample(MAX_TILES);
  const isEnough = first.count < MAX_TILES || first.subject[0] >= LEAST_SUBJECT_TILES;
  const { count, whole, subject, marks } = isEnough ? first : sample(CLOSER * MAX_TILES);
  if (whole[0] === 0) return undefined;
  const [marked, squaredHalvingErrors, drawn] = marks;
  const pixels = shape.width * shape.height;
  const subjectPixels = (shape.width * top[0].rows * subject[0]) / count / seen;
  return {
    ...measuresOf(whole, pixels, seen),
    ...(subject[0] > 0 &&
      subjectPixels < MOSTLY * pixels && { subject: measuresOf(subject, subjectPixels, 1) }),
    halvingError: marked && Math.sqrt(squaredHalvingErrors / marked),
    drawn: marked && drawn / marked,
  };
}
