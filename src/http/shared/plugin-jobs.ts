import { BUILT_IN, type Catalog } from '../../engine/catalog.js';
import type { Recipe } from '../../engine/recipe.js';
import type { Format } from '../../image/format.js';
import { findFormat } from '../../formats/sniff.js';
import { ByteReader } from '../../image/byte-reader.js';
import type { JobRequest, JobResult } from '../../workers/pool-job.js';
import type { Service } from './service.js';

const isBuiltIn = (format: Format): boolean => BUILT_IN.formats.includes(format);

const readsWithPlugin = ({ formats }: Catalog): boolean =>
  formats.some((format) => format.open !== undefined && !isBuiltIn(format));

function namesPlugin({ operations, format }: Recipe): boolean {
  const foreignFormat = typeof format === 'object' && !isBuiltIn(format);
  return (
    foreignFormat ||
    operations.some((call) => 'operation' in call && !BUILT_IN.operations.includes(call.operation))
  );
}

/** Runs a job. A plugin may hang, so one that could reach a plugin's code has a thread to itself. */
export async function runJob(
  { pool, catalog }: Service,
  job: JobRequest,
  recipe?: Recipe,
): Promise<JobResult> {
  if (recipe && namesPlugin(recipe)) return pool.run({ ...job, alone: true });
  if (!readsWithPlugin(catalog) || job.task.kind === 'carve') return pool.run(job);
  if (!job.input || recipe?.inputs.length || (job.task.kind === 'dialect' && job.task.inputs.length > 0))
    return pool.run({ ...job, alone: true });
  const reader = new ByteReader(job.input);
  const ours = await findFormat(reader, catalog.formats.filter(isBuiltIn));
  return pool.run({ ...job, input: reader.rest(), alone: ours === undefined });
}
