import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Refusal } from '../../dialects/dialect.js';
import type { DialectSettings } from '../../dialects/mount.js';
import type { ScanlineError } from '../../image/errors.js';
import type { GateSettings } from '../../origin/gate.js';
import type { Catalog } from '../../engine/catalog.js';
import type { ByteSource } from '../../image/byte-reader.js';
import type { CacheSettings } from '../../origin/caches/index.js';
import type { OriginalSettings } from '../../origin/originals.js';
import type { SourceSettings } from '../../origin/sources/index.js';
import type { RecentQueries } from '../../query/recent.js';
import type { Target } from '../../query/target.js';
import type { PoolSettings, WorkerPool } from '../../workers/pool.js';
import type { Metrics } from './metrics.js';
import type { SpoolBudget } from './spool.js';

export interface ServiceSettings
  extends PoolSettings, SourceSettings, OriginalSettings, CacheSettings, GateSettings, DialectSettings {
  readonly fallback?: string;
  readonly clientHints: boolean;
  readonly maxParts: number;
  readonly idleMs: number;
  readonly minUploadRate: number;
  readonly keepAliveMs: number;
  readonly discardMs: number;
  readonly cacheControl: string;
  readonly apiKeys: readonly string[];
  readonly presets: Readonly<Record<string, string>>;
  readonly corsOrigins: readonly string[];
  readonly playground: boolean;
}

/** What the routes share. */
export interface Service {
  readonly settings: ServiceSettings;
  readonly catalog: Catalog;
  readonly queries: RecentQueries<object>;
  readonly pool: WorkerPool;
  readonly metrics: Metrics;
  readonly spoolBudget: SpoolBudget;
}

/** Gives the bytes of `source/path` to an upload's job; undefined if the name is not of a source. */
export type OpenSourceImage = (name: string, target: Target, signal: AbortSignal) => ByteSource | undefined;

/** Finds who answers GET and HEAD for a path that the router does not know. */
export type OtherRoutes = (path: string) =>
  | {
      readonly name: string;
      answer(reply: FastifyReply): Promise<FastifyReply>;
      refuse(error: ScanlineError, request: FastifyRequest): Refusal;
    }
  | undefined;
