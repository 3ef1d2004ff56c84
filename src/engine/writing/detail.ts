import type { Detail } from '../../image/calibration.js';
import { pixelBytes, type Shape, type Size } from '../../image/picture.js';
import type { Band, PlanarShape } from '../../image/planar.js';
import { rowAddress, type Strip } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';

const SIDE = 16;
const AREA = SIDE * SIDE;
const MAX_TILES = 2048;
/** Its multiples spread over the columns evenly, whatever their number. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Variances, in squared levels, at which detail is faint and at which it is strong. */
const FAINT = 16;
const STRONG = 128;
/** The level at which a tile counts as half dark. */
const DARK = 32;
/** No smaller picture was among those that the encoders are calibrated on. */
const LEAST_SIDE = 160;

type Tile = Omit<Strip, 'rows'>;

/** Gives the tile at a column and a row as luma and, unless it is grey, halved chroma; or nothing if it is clear. */
type TileReader = (column: number, row: number) => readonly Tile[] | undefined;

function halver({ kernels }: Workspace, scratch: number): (tile: Tile, plane: number) => Tile {
  return (tile, plane) => {
    if (plane === 0) return tile;
    const address = scratch + plane * AREA;
    kernels.looksHalveTile(tile.address, tile.stride, address);
    return { address, stride: SIDE / 2 };
  };
}

function planeReader(workspace: Workspace, { planes }: PlanarShape, block: Band): TileReader {
  const halve = halver(workspace, workspace.allocate(3 * AREA));
  return (column, row) =>
    planes.map(({ stepX, stepY }, plane) => {
      const address = rowAddress(block[plane], (row * SIDE) / stepY) + (column * SIDE) / stepX;
      const tile = { address, stride: block[plane].stride };
      return stepX * stepY === 1 ? halve(tile, plane) : tile;
    });
}

function pixelReader(workspace: Workspace, shape: Shape, [block]: Band): TileReader {
  const { kernels } = workspace;
  const halve = halver(workspace, workspace.allocate(3 * AREA));
  const rgb = workspace.allocate(3 * AREA);
  const [luma, cb, cr] = [0, 1, 2].map(() => workspace.allocate(AREA));
  return (column, row) => {
    const corner = rowAddress(block, row * SIDE) + column * SIDE * pixelBytes(shape);
    if (!kernels.looksGatherTile(corner, block.stride, shape.channels, rgb)) return undefined;
    kernels.splitToYcbcr(rgb, AREA, luma, cb, cr);
    return [luma, cb, cr].map((address, plane) => halve({ address, stride: SIDE }, plane));
  };
}

const smallnessOf = ({ width, height }: Size): number =>
  SIDE / Math.max(Math.sqrt(width * height), LEAST_SIDE);

/** Measures the top rows of a picture of bytes, from a sample of their tiles. Nothing if none is whole and visible. */
export function measureDetail(
  workspace: Workspace,
  shape: Shape | PlanarShape,
  top: Band,
): Detail | undefined {
  const { kernels } = workspace;
  const read =
    shape.layout === 'planar' ? planeReader(workspace, shape, top) : pixelReader(workspace, shape, top);
  const [columns, rows] = [shape.width, top[0].rows].map((pixels) => Math.floor(pixels / SIDE));
  const count = Math.min(columns * rows, MAX_TILES);
  let [visible, grain, darkGrain, sharpness, busyness, colourEdges] = [0, 0, 0, 0, 0, 0];
  for (let index = 0; index < count; index++) {
    const column =
      count < columns * rows ? Math.floor(((index * GOLDEN_RATIO) % 1) * columns) : index % columns;
    const planes = read(column, Math.floor((index * rows) / count));
    if (!planes) continue;
    const { address, stride } = planes[0];
    const level = kernels.looksMean(address, stride);
    const all = kernels.looksMeanSquare(address, stride) - level ** 2;
    const fine = kernels.looksFineVariance(address, stride, SIDE);
    let colour = 0;
    for (let plane = 1; plane < planes.length; plane++)
      colour += kernels.looksFineVariance(planes[plane].address, planes[plane].stride, SIDE / 2);
    const faint = fine / (all + FAINT) - fine / (all + STRONG);
    grain += faint;
    darkGrain += (faint * DARK) / (level + DARK);
    sharpness += fine / (all + STRONG);
    busyness += all / (all + STRONG);
    colourEdges += colour / (colour + STRONG);
    visible++;
  }
  if (visible === 0) return undefined;
  return {
    grain: Math.sqrt(grain / visible),
    darkGrain: Math.sqrt(darkGrain / visible),
    sharpness: sharpness / visible,
    busyness: busyness / visible,
    colourEdges: Math.sqrt(colourEdges / visible),
    smallness: smallnessOf(shape),
    seen: top[0].rows / shape.height,
  };
}
