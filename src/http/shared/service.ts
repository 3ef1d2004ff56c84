import type { Catalog } from '../../engine/catalog.js';
import type { ByteSource } from '../../image/byte-reader.js';
import type { CacheSettings } from '../../origin/caches/index.js';
import type { OriginalSettings } from '../../origin/originals.js';
import type { SourceSettings } from '../../origin/sources/index.js';
import type { PoolSettings, WorkerPool } from '../../workers/pool.js';
import type { Metrics } from './metrics.js';
import type { SpoolBudget } from './spool.js';

export interface ServiceSettings extends PoolSettings, SourceSettings, OriginalSettings, CacheSettings {
  readonly maxParts: number;
  readonly idleMs: number;
  readonly minUploadRate: number;
  readonly keepAliveMs: number;
  readonly discardMs: number;
  readonly cacheControl: string;
  readonly apiKeys: readonly string[];
  readonly signingKeys: readonly string[];
  readonly presets: Readonly<Record<string, string>>;
  readonly presetsOnly: boolean;
  readonly corsOrigins: readonly string[];
  readonly playground: boolean;
}

/** What the routes share. */
export interface Service {
  readonly settings: ServiceSettings;
  readonly catalog: Catalog;
  readonly pool: WorkerPool;
  readonly metrics: Metrics;
  readonly spoolBudget: SpoolBudget;
}

/** Gives the bytes of `source/path` to an upload's job; undefined if the name is not of a source. */
export type OpenSourceImage = (name: string, signal: AbortSignal) => ByteSource | undefined;
