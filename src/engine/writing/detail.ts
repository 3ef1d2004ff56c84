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

/** Variances, in squared levels, at which detail is faint and at which it is strong. */
const FAINT = 16;
const STRONG = 128;
/** The level at which a tile counts as half dark. */
const DARK = 32;
/** A ground is plain if it strays from a flat colour or a gradient by a variance under this. */
const PLAIN = 0.8;
/** A subject that has this share of the picture is the picture. */
const MOSTLY = 0.9;
/** A tile is drawn if it has this much variance between neighbours, and yet this share of them are alike within a few levels. */
const DRAWN = { fine: 40, fineShare: 0.08, flatShare: 0.3, tolerance: 3 };
/** An error in Cr shows this many times more than one in Cb. */
const CR_WEIGHT = 2;
/** No smaller picture was among those that the encoders are calibrated on. */
const LEAST_SIDE = 160;

type Tile = Omit<Strip, 'rows'>;

/** Gives the planes of the tile at a column and a row, or nothing if it is clear. */
type TileReader = (column: number, row: number) => readonly Tile[] | undefined;

/** The terms of `Measures` for one tile, and what else is known of it. */
type TileDetail = Omit<Measures, 'smallness' | 'seen'> & {
  readonly plainQuarters: number;
  readonly halvingError: number;
  readonly isDrawn: boolean;
};

function planeReader({ planes }: PlanarShape, block: Band): TileReader {
  return (column, row) =>
    planes.map(({ stepX, stepY }, plane) => ({
      address: rowAddress(block[plane], (row * SIDE) / stepY) + (column * SIDE) / stepX,
      stride: block[plane].stride,
    }));
}

function pixelReader(workspace: Workspace, shape: Shape, [block]: Band): TileReader {
  const { kernels } = workspace;
  const rgb = workspace.allocate(3 * AREA);
  const [luma, cb, cr] = [0, 1, 2].map(() => workspace.allocate(AREA));
  const planes = [luma, cb, cr].map((address) => ({ address, stride: SIDE }));
  return (column, row) => {
    const corner = rowAddress(block, row * SIDE) + column * SIDE * pixelBytes(shape);
    if (!kernels.looksGatherTile(corner, block.stride, shape.channels, rgb)) return undefined;
    kernels.splitToYcbcr(rgb, AREA, luma, cb, cr);
    return planes;
  };
}

function tileMeasurer(workspace: Workspace, hasFullChroma: boolean): (planes: readonly Tile[]) => TileDetail {
  const { kernels } = workspace;
  const halved = workspace.allocate(AREA);
  return (planes) => {
    const { address, stride } = planes[0];
    const level = kernels.looksMean(address, stride);
    const all = kernels.looksMeanSquare(address, stride) - level ** 2;
    const fine = kernels.looksFineVariance(address, stride, SIDE);
    let [colour, halvingError] = [0, 0];
    for (let plane = 1; plane < planes.length; plane++) {
      const chroma = planes[plane];
      if (hasFullChroma) {
        halvingError +=
          kernels.looksFineVariance(chroma.address, chroma.stride, SIDE) * (plane === 2 ? CR_WEIGHT : 1);
        kernels.looksHalveTile(chroma.address, chroma.stride, halved);
        colour += kernels.looksFineVariance(halved, SIDE / 2, SIDE / 2);
      } else colour += kernels.looksFineVariance(chroma.address, chroma.stride, SIDE / 2);
    }
    const faint = fine / (all + FAINT) - fine / (all + STRONG);
    return {
      grain: faint,
      darkGrain: (faint * DARK) / (level + DARK),
      sharpness: fine / (all + STRONG),
      busyness: all / (all + STRONG),
      colourEdges: colour / (colour + STRONG),
      plainQuarters: kernels.looksPlainQuarters(address, stride, PLAIN),
      halvingError,
      isDrawn:
        fine + halvingError > Math.max(DRAWN.fine, DRAWN.fineShare * all) &&
        kernels.looksFlatShare(address, stride, DRAWN.tolerance) > DRAWN.flatShare,
    };
  };
}

const meanOf = (tiles: readonly TileDetail[], term: (tile: TileDetail) => number): number =>
  tiles.reduce((sum, tile) => sum + term(tile), 0) / Math.max(tiles.length, 1);

function measuresOf(tiles: readonly TileDetail[], pixels: number, seen: number): Measures {
  return {
    grain: Math.sqrt(meanOf(tiles, ({ grain }) => grain)),
    darkGrain: Math.sqrt(meanOf(tiles, ({ darkGrain }) => darkGrain)),
    sharpness: meanOf(tiles, ({ sharpness }) => sharpness),
    busyness: meanOf(tiles, ({ busyness }) => busyness),
    colourEdges: Math.sqrt(meanOf(tiles, ({ colourEdges }) => colourEdges)),
    smallness: SIDE / Math.max(Math.sqrt(pixels), LEAST_SIDE),
    seen,
  };
}

/** A tile on the subject's outline says little of what is inside it. */
const subjectOf = (tiles: readonly TileDetail[]): TileDetail[] =>
  tiles.filter(({ plainQuarters }) => plainQuarters === 0);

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
  const isPlanar = shape.layout === 'planar';
  const read = isPlanar ? planeReader(shape, top) : pixelReader(workspace, shape, top);
  const measure = tileMeasurer(workspace, !isPlanar || shape.planes.at(-1)?.stepX === 1);
  const [columns, rows] = [shape.width, top[0].rows].map((pixels) => Math.floor(pixels / SIDE));
  function sample(most: number): { tiles: TileDetail[]; count: number } {
    const count = Math.min(columns * rows, most);
    const tiles: TileDetail[] = [];
    for (let index = 0; index < count; index++) {
      const column =
        count < columns * rows ? Math.floor(((index * GOLDEN_RATIO) % 1) * columns) : index % columns;
      const planes = read(column, Math.floor((index * rows) / count));
      if (planes) tiles.push(measure(planes));
    }
    return { tiles, count };
  }
  const first = sample(MAX_TILES);
  const isEnough = first.count < MAX_TILES || subjectOf(first.tiles).length >= LEAST_SUBJECT_TILES;
  const { tiles, count } = isEnough ? first : sample(CLOSER * MAX_TILES);
  if (tiles.length === 0) return undefined;
  const subject = subjectOf(tiles);
  const marked = tiles.filter(({ plainQuarters, halvingError }) => plainQuarters < 4 || halvingError > PLAIN);
  const subjectPixels = (shape.width * top[0].rows * subject.length) / count / seen;
  const hasGround = subject.length > 0 && subjectPixels < MOSTLY * shape.width * shape.height;
  return {
    ...measuresOf(tiles, shape.width * shape.height, seen),
    ...(hasGround && { subject: measuresOf(subject, subjectPixels, 1) }),
    halvingError: Math.sqrt(meanOf(marked, ({ halvingError }) => halvingError ** 2)),
    drawn: meanOf(marked, ({ isDrawn }) => Number(isDrawn)),
  };
}
