import type { Host } from '../engine/host.js';
import { runInfo } from '../engine/info.js';
import { runTransform, type TransformRequest } from '../engine/transform.js';
import type { ByteSource } from '../image/byte-reader.js';
import { ASSEMBLIES } from '../query/assemblies.js';
import { parseQuery } from '../query/parse.js';
import { headOf, jsonOutput, type Output } from './output.js';
import type { Task, WorkSettings } from './protocol.js';

function requestFor(
  task: Extract<Task, { query: string }>,
  input: ByteSource,
  { catalog, limits }: Host,
): TransformRequest {
  const { query, accepted } = task;
  if (task.kind === 'transform')
    return { recipe: parseQuery(query, { catalog, limits }).recipe, input, accepted, duplex: task.duplex };
  return { ...ASSEMBLIES[task.kind](query, task.parts, { catalog, limits }), accepted };
}

/** Even a repeated import takes Node a fraction of a millisecond. */
let translating: Promise<typeof import('./translated-task.js')> | undefined;

/** Hands a task to the engine. */
export async function startTask(
  task: Task,
  input: ByteSource,
  host: Host,
  settings: WorkSettings,
): Promise<Output> {
  if (task.kind === 'info') return jsonOutput(await runInfo(input, task.detail, host));
  if (task.kind === 'dialect' || task.kind === 'original')
    return (await (translating ??= import('./translated-task.js'))).startTranslated(
      task,
      input,
      host,
      settings,
    );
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
