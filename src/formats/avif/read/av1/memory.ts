// The blocks that a decoder works in. Plans and decoders take their sizes from the same list, and a block that the
// plan did not foresee is reserved before it is allocated.
import { unsupported } from '../../../../image/errors.js';
import type { Job } from '../../../../image/job.js';
import { SLACK_BYTES, type Workspace } from '../../../../workspace/workspace.js';
import type { Geometry, PlaneSet } from './geometry.js';

// What the kernels lay out. A test holds these to their own figures.
export const CDF_BYTES = 32 * 1024;
export const TILE_STATE_BYTES = CDF_BYTES + 2048;
export const INTER_SCRATCH_BYTES = 124 * 1024;
export const GRAIN_BYTES = 50 * 1024;
export const MATRIX_BYTES = 3344;
const TOOL_BYTES = 256;
const SETTINGS_BYTES = 2048;

/**
 * The loop filter has not finished the last 8 rows of a strip, so the next one gives them out. Later filters read
 * two more.
 */
export const LAG_ROWS = 8;
export const HELD_ROWS = LAG_ROWS + 2;
export const STRIPE_ROWS = 64;
/** How far loop restoration reads beyond a stripe. */
export const STRIPE_MARGIN = 3;

/** After a tile's bytes: zeros for the symbol decoder. */
export const TILE_PADDING = 4;
const WINDOW_BYTES = 128 * 1024;

/** What decides the size of the blocks. */
export interface Needs {
  readonly superblock: number;
  readonly tileColumns: number;
  /** The length of the picture, or of the longest. */
  readonly length: number;
  readonly deblocks: boolean;
  /** CDEF, super-resolution or loop restoration. */
  readonly hasStripes: boolean;
  readonly hasVectors: boolean;
  readonly isInter: boolean;
  readonly hasGrain: boolean;
}

/** A predictor may write 4 rows beyond a block, and the filters read 8 at a time. */
export const stripSet = (superblock: number): PlaneSet => ({
  rows: superblock,
  sampleBytes: 2,
  above: HELD_ROWS + 1,
  below: 8,
});
export const STRIPE_SET: PlaneSet = {
  rows: STRIPE_ROWS,
  sampleBytes: 2,
  above: STRIPE_MARGIN,
  below: STRIPE_MARGIN,
};
export const LINE_SET: PlaneSet = { rows: 1, sampleBytes: 2 };
export const bandSet = ({ sampleBytes }: Geometry): PlaneSet => ({ rows: STRIPE_ROWS, sampleBytes });
export const frameSet = ({ sampleBytes, facts }: Geometry): PlaneSet => ({
  rows: facts.size.height,
  sampleBytes,
});

/** The most that a superblock may take. Noise that is coded without loss takes about half as much. */
export function superblockBytes({ shifts, bitDepth }: Geometry, superblock: number): number {
  return shifts.reduce((sum, { x, y }) => sum + ((superblock ** 2) >> (x + y)) * (bitDepth / 2), 0);
}

/** Four rows of restoration units, of 16 bytes each and at least 32 samples wide. */
export const unitBytes = ({ padded }: Geometry): number => (4 * 16 * padded.width) / 32;

// eslint-disable-next-line @typescript-eslint/explicit-module-boundary-types -- The list is its own type.
export function blockSizes(geometry: Geometry, needs: Needs) {
  const { mapColumns, padded, shifts } = geometry;
  const { superblock, tileColumns, length } = needs;
  const mapEntries = (superblock / 2) * mapColumns;
  const window =
    tileColumns > 1 ? length : Math.min(length, WINDOW_BYTES + superblockBytes(geometry, superblock));
  const when = (isNeeded: boolean, bytes: number): number => (isNeeded ? bytes : 0);
  return {
    settings: SETTINGS_BYTES,
    tools: TOOL_BYTES,
    cdfs: CDF_BYTES,
    matrices: 3 * MATRIX_BYTES,
    tileStates: tileColumns * TILE_STATE_BYTES,
    tileData: window + tileColumns * TILE_PADDING,
    strip: geometry.bytesOf(stripSet(superblock)),
    rowAbove: geometry.bytesOf(LINE_SET),
    aboveBlocks: 16 * mapColumns,
    aboveNibbles: padded.width,
    segmentMap: mapEntries,
    units: shifts.length * unitBytes(geometry),
    band: when(geometry.sampleBytes === 1, geometry.bytesOf(bandSet(geometry))),
    lumaEdges: when(needs.deblocks, 4 * mapEntries),
    chromaEdges: when(needs.deblocks && shifts.length > 1, 4 * mapEntries),
    cdefMap: when(needs.hasStripes, mapEntries / 4),
    stripes: when(needs.hasStripes, 2 * geometry.bytesOf(STRIPE_SET)),
    motionMap: when(needs.hasVectors, 16 * mapEntries),
    motionField: when(needs.isInter, mapEntries),
    scratch: when(needs.isInter, INTER_SCRATCH_BYTES),
    grain: when(needs.hasGrain, GRAIN_BYTES),
    grainyBand: when(needs.hasGrain, geometry.bytesOf(bandSet(geometry))),
  };
}

export type BlockSizes = ReturnType<typeof blockSizes>;

/** What a block takes of the workspace. */
export const grossBytes = (bytes: number): number => bytes && bytes + 2 * SLACK_BYTES;

export interface Block {
  readonly address: number;
  readonly bytes: number;
}

export type Blocks = Readonly<Record<keyof BlockSizes, Block>>;

/** A workspace has room for twice its plan, and for this much more from each of two decoders. */
const SPARE_BYTES = 8 * 1024 * 1024;
const NO_BLOCK: Block = { address: 0, bytes: 0 };

export class Memory {
  private readonly blocks: Partial<Record<keyof BlockSizes, Block>> = {};
  private allocated = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    private readonly planned: number,
  ) {}

  async allocate(bytes: number): Promise<number> {
    const { planned } = this;
    const reserved = Math.max(this.allocated, planned);
    this.allocated += grossBytes(bytes);
    if (this.allocated > 2 * planned + SPARE_BYTES)
      throw unsupported('The AV1 data needs far more memory than its first frame says.');
    if (this.allocated > reserved)
      await this.job.reserve(this.allocated - reserved, 'the frames of its AV1 data');
    return this.workspace.allocate(bytes);
  }

  /** Blocks of at least these sizes, which are the earlier ones wherever those are large enough. */
  async provide(sizes: BlockSizes): Promise<Blocks> {
    const { blocks } = this;
    for (const name of Object.keys(sizes) as (keyof BlockSizes)[]) {
      const old = (blocks[name] ??= NO_BLOCK);
      if (old.bytes >= sizes[name]) continue;
      // Blocks are never freed, so one that grows doubles.
      const bytes = Math.max(sizes[name], 2 * old.bytes);
      blocks[name] = { address: await this.allocate(bytes), bytes };
    }
    return blocks as Blocks;
  }
}
