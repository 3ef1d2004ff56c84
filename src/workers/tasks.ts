import { BUILT_IN } from '../engine/catalog.js';
import type { Host } from '../engine/host.js';
import { runInfo } from '../engine/info.js';
import type { Recipe } from '../engine/recipe.js';
import { runTransform, type TransformRequest } from '../engine/transform.js';
import type { ByteSource } from '../image/byte-reader.js';
import { onFirstUse } from '../image/first-use.js';
import { ASSEMBLIES } from '../query/assemblies.js';
import { parseQuery } from '../query/parse.js';
import { RecentQueries } from '../query/recent.js';
import { headOf, jsonOutput, type Output } from './output.js';
import type { Task, WorkSettings } from './protocol.js';

const loadTranslated = onFirstUse(() => import('./translated-task.js'));

/** A worker has one catalog and one set of limits. */
const recipes = new RecentQueries<Recipe>();

/** A plugin's operation might change its arguments, so those are never shared between requests. */
const hasPlugins = ({ operations } = BUILT_IN): boolean => operations.length > BUILT_IN.operations.length;

function requestFor(
  task: Extract<Task, { query: string }>,
  input: ByteSource,
  { catalog, limits }: Host,
): TransformRequest {
  const { query, accepted } = task;
  if (task.kind === 'transform') {
    const parse = (): Recipe => parseQuery(query, { catalog, limits }).recipe;
    const recipe = hasPlugins(catalog) ? parse() : recipes.get(query, parse);
    return { recipe, input, accepted, duplex: task.duplex };
  }
  return { ...ASSEMBLIES[task.kind](query, task.parts, { catalog, limits }), accepted };
}

/** Hands a task to the engine. */
export async function startTask(
  task: Task,
  input: ByteSource,
  host: Host,
  settings: WorkSettings,
): Promise<Output> {
  if (task.kind === 'info') return jsonOutput(await runInfo(input, task.detail, host));
  if (task.kind === 'dialect' || task.kind === 'original')
    return (await loadTranslated()).startTranslated(task, input, host, settings);
  if (task.kind === 'carve') {
    const { runCarve } = await import('../engine/carve.js');
    const limits = { ...settings, maxBytes: settings.maxCarveBytes };
    return {
      head: { mime: 'application/x-tar', extension: 'tar' },
      body: runCarve(input, { ...host, limits }),
    };
  }
  const { format, body, warnings } = await runTransform(requestFor(task, input, host), host);
  return { head: headOf(format), body, warnings };
}
