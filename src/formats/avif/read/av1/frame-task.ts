// One frame's decoding: what the steps share.
import type { Job } from '../../../../image/job.js';
import type { Strip } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import type { FrameStore, StoredFrame } from './frame-store.js';
import type { Geometry } from './geometry.js';
import type { FrameHeader } from './headers/frame.js';
import type { Blocks, Needs } from './memory.js';

/** Which of a frame's filters are run. */
export interface Filters {
  readonly deblocks: boolean;
  readonly hasCdef: boolean;
  readonly restores: boolean;
  readonly hasGrain: boolean;
}

export interface FrameContext {
  readonly workspace: Workspace;
  readonly job: Job;
  readonly geometry: Geometry;
  readonly header: FrameHeader;
  readonly filters: Filters;
  readonly blocks: Blocks;
}

export interface FrameTask extends FrameContext {
  /** A row of superblocks. */
  readonly strip: readonly Strip[];
  /** Undefined where one is missing. */
  readonly references: readonly (StoredFrame | undefined)[];
  readonly primary?: StoredFrame;
  /** Absent if its rows are only given out. */
  readonly store?: FrameStore;
}

/** Finished rows in 16-bit samples, from the row `top` of luma. There are at most `STRIPE_ROWS`. */
export interface Rows {
  readonly top: number;
  readonly planes: readonly Strip[];
}

/** From these reductions on, leaving a filter out changes the reduced picture by about one level. */
const WITHOUT_DETAIL_FILTERS = 2;
const WITHOUT_DEBLOCKING = 3;
const WITHOUT_GRAIN = 6;
/** The edges of coarse blocks outlast a reduction. It hides those of a loop filter level up to this many times itself. */
const HIDDEN_LEVELS = 4;

/** `reduction` is 1 for a frame that others depend on. */
export function filtersOf({ loopFilter, cdef, restoration, grain }: FrameHeader, reduction: number): Filters {
  const keepsDetail = reduction < WITHOUT_DETAIL_FILTERS;
  const hiddenLevel = reduction < WITHOUT_DEBLOCKING ? 0 : HIDDEN_LEVELS * reduction;
  return {
    deblocks: Math.max(...loopFilter.levels) > hiddenLevel,
    hasCdef: keepsDetail && cdef !== undefined && cdef.strengths.some(([luma, chroma]) => luma + chroma > 0),
    restores: keepsDetail && restoration !== undefined,
    hasGrain: reduction < WITHOUT_GRAIN && grain !== undefined,
  };
}

export const hasStripes = ({ size }: FrameHeader, { hasCdef, restores }: Filters): boolean =>
  hasCdef || restores || size.codedWidth !== size.width;

export function needsOf(header: FrameHeader, filters: Filters, length: number): Needs {
  const isInter = header.inter !== undefined;
  return {
    superblock: header.sequence.superblock,
    tileColumns: header.tiles.columnStarts.length - 1,
    length,
    deblocks: filters.deblocks,
    hasStripes: hasStripes(header, filters),
    hasVectors: isInter || header.hasBlockCopy,
    isInter,
    hasGrain: filters.hasGrain,
  };
}
