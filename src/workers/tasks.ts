import { animationOf } from '../engine/opening/animation.js';
import { gridOf } from '../engine/opening/grid.js';
import type { Host } from '../engine/host.js';
import { runInfo } from '../engine/info.js';
import { runTransform, type TransformRequest } from '../engine/transform.js';
import type { ByteSource } from '../image/byte-reader.js';
import type { Warning } from '../image/job.js';
import { ANIMATE_PARAMETERS, GRID_PARAMETERS } from '../query/grid-and-animation.js';
import { parseQuery } from '../query/parse.js';
import type { Head, Task, WorkSettings } from './protocol.js';

export interface Output {
  readonly head: Head;
  readonly body: ByteSource;
  readonly warnings?: ReadonlySet<Warning>;
}

function requestFor(
  task: Extract<Task, { query: string }>,
  input: ByteSource,
  { catalog, limits }: Host,
): TransformRequest {
  const { query, accepted } = task;
  if (task.kind === 'transform')
    return { recipe: parseQuery(query, { catalog, limits }).recipe, input, accepted };
  const { recipe, extra } = parseQuery(query, {
    catalog,
    limits,
    extra: { ...GRID_PARAMETERS, ...ANIMATE_PARAMETERS },
  });
  return { recipe, input: (task.kind === 'grid' ? gridOf : animationOf)(task.parts, extra), accepted };
}

/** Hands a task to the engine. */
export async function startTask(
  task: Task,
  input: ByteSource,
  host: Host,
  settings: WorkSettings,
): Promise<Output> {
  if (task.kind === 'info') {
    const json = JSON.stringify(await runInfo(input, task.detail, host));
    return { head: { mime: 'application/json', extension: 'json' }, body: [Buffer.from(json)] };
  }
  if (task.kind === 'carve') {
    const { runCarve } = await import('../engine/carve.js');
    const limits = { ...settings, maxBytes: settings.maxCarveBytes };
    return {
      head: { mime: 'application/x-tar', extension: 'tar' },
      body: runCarve(input, { ...host, limits }),
    };
  }
  const { format, body, warnings } = await runTransform(requestFor(task, input, host), host);
  return { head: { mime: format.mime, extension: format.extension ?? format.name }, body, warnings };
}
