import type { Dialect } from '../dialects/dialect.js';
import { factsOf, recipeOf } from '../dialects/outcome.js';
import { DIALECTS } from '../dialects/table.js';
import type { Host } from '../engine/host.js';
import { peekHeader } from '../engine/opening/peek.js';
import { runTransform } from '../engine/transform.js';
import type { ByteSource } from '../image/byte-reader.js';
import { ScanlineError } from '../image/errors.js';
import { headOf, jsonOutput, type Output } from './output.js';
import type { Task, WorkSettings } from './protocol.js';

const loaded: Partial<Record<string, Promise<Dialect>>> = {};

/** Runs a task whose meaning depends on the original's header: a dialect's plan, or a wish for the original. */
export async function startTranslated(
  task: Extract<Task, { kind: 'dialect' | 'original' }>,
  sent: ByteSource,
  host: Host,
  settings: WorkSettings,
): Promise<Output> {
  const { format, header, input } = await peekHeader(sent, host);
  const original = { head: headOf(format), body: input };
  if (task.kind === 'original') return original;
  const outcome = (await (loaded[task.dialect] ??= DIALECTS[task.dialect].load())).resolve(
    task.plan,
    factsOf(format, header),
    task.accepted,
  );
  if ('json' in outcome) return jsonOutput(outcome.json);
  if ('original' in outcome) {
    if (outcome.original === 'always' || settings.allowRaw) return original;
    throw new ScanlineError(
      'forbidden',
      'This service does not send originals as they are (SCANLINE_ALLOW_RAW).',
    );
  }
  const recipe = recipeOf(outcome, task.inputs, settings);
  const result = await runTransform({ recipe, input, accepted: outcome.accepted ?? task.accepted }, host);
  return { ...result, head: headOf(result.format) };
}
