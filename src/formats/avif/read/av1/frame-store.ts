// Whole frames, with what later frames need of them (section 7.20).
import type { Strip } from '../../../../image/strip.js';
import type { Geometry } from './geometry.js';
import type { FrameHeader } from './headers/frame.js';
import { CDF_BYTES, frameSet, type Memory } from './memory.js';

export interface FrameStore {
  readonly planes: readonly Strip[];
  readonly cdfs: number;
  /** A byte for each cell. */
  readonly segments: number;
  /** Eight bytes for each four cells. */
  readonly vectors: number;
}

export interface StoredFrame {
  readonly header: FrameHeader;
  readonly store: FrameStore;
}

export const cellCountOf = ({ mapColumns, padded }: Geometry): number => (mapColumns * padded.height) / 4;

export const storeBytes = (geometry: Geometry): number =>
  CDF_BYTES + 3 * cellCountOf(geometry) + geometry.bytesOf(frameSet(geometry));

/** Makes stores as they are needed, and uses them again. */
export class StorePool {
  private readonly stores: FrameStore[] = [];

  constructor(
    private readonly geometry: Geometry,
    private readonly memory: Memory,
  ) {}

  /** A store that none of these frames is in. */
  async spare(kept: readonly (StoredFrame | undefined)[]): Promise<FrameStore> {
    const free = this.stores.find((store) => !kept.some((frame) => frame?.store === store));
    if (free) return free;
    const { geometry } = this;
    const cdfs = await this.memory.allocate(storeBytes(geometry));
    const segments = cdfs + CDF_BYTES;
    const vectors = segments + cellCountOf(geometry);
    const store = {
      cdfs,
      segments,
      vectors,
      planes: geometry.planesAt(vectors + 2 * cellCountOf(geometry), frameSet(geometry)),
    };
    this.stores.push(store);
    return store;
  }
}
