import type { Size } from '../../../image/picture.js';
import { planeOver, type Bands, type Plane, type Subsampling } from '../../../image/planar.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { Chunks } from '../../../image/format.js';
import type { Strip } from '../../../image/strip.js';
import { blocksIn } from './quantiser.js';

export const SUBSAMPLINGS: Readonly<Record<'420' | '422' | '444', Subsampling>> = {
  '420': { x: 2, y: 2 },
  '422': { x: 2, y: 1 },
  '444': { x: 1, y: 1 },
};

export interface Component {
  /** As the file names it, from 1. */
  readonly id: number;
  readonly plane: Plane;
  /** Its blocks across and down in one MCU. */
  readonly sampling: Subsampling;
  /** Which pair of Huffman tables it uses: 0 for luma, 1 for chroma. */
  readonly table: number;
}

/** How a picture is divided into components and MCUs. */
export interface FrameLayout extends Size {
  readonly components: readonly Component[];
  readonly mcuColumns: number;
  readonly mcuRows: number;
  /** The blocks in one row of MCUs. */
  readonly rowBlocks: number;
}

/** Turns the strips of each component, from the top down and with luma first, into quantised blocks. */
export interface BlockQuantiser {
  /** Writes a strip's blocks, row after row, from the address `to`. */
  quantise(strip: Strip, component: Component, to: number): void;
}

/** Writes all scans of a frame, with their Huffman tables. */
export interface ScanWriter {
  readonly memory: number;
  write(bands: Bands, quantiser: BlockQuantiser, workspace: Workspace): Chunks;
}

export function layOutFrame(size: Size, grey: boolean, subsampling: Subsampling): FrameLayout {
  const { x, y } = subsampling;
  const luma: Component = { id: 1, plane: planeOver(size, 1, 1), sampling: subsampling, table: 0 };
  const chroma = (grey ? [] : [2, 3]).map((id): Component => ({
    id,
    plane: planeOver(size, x, y),
    sampling: { x: 1, y: 1 },
    table: 1,
  }));
  const mcuColumns = blocksIn(size.width / x);
  return {
    width: size.width,
    height: size.height,
    components: [luma, ...chroma],
    mcuColumns,
    mcuRows: blocksIn(size.height / y),
    rowBlocks: mcuColumns * (x * y + chroma.length),
  };
}
