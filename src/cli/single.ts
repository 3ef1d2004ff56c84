import type { Host } from '../engine/host.js';
import { runTransform, type TransformRequest } from '../engine/transform.js';
import { ExitCode, report, reportWarnings, UsageError } from './command.js';
import { protectInputs, STANDARD, writeOutput } from './files.js';

/** Makes one result, and gives the exit code. */
export async function writeOne(
  request: TransformRequest,
  inputs: readonly string[],
  output: string,
  host: Host,
): Promise<number> {
  const subject = inputs.length === 1 && inputs[0] !== STANDARD ? inputs[0] : undefined;
  try {
    protectInputs([...inputs, ...request.recipe.inputs])(output);
    const { format, body, warnings } = await runTransform(request, host);
    if (output === STANDARD && process.stdout.isTTY && !format.mime.startsWith('text/'))
      throw new UsageError('An image is not written to a terminal. Give -o, or pipe it on.');
    await writeOutput(output, body);
    reportWarnings([...warnings], inputs.length === 1 ? inputs[0] : output);
    return ExitCode.ok;
  } catch (error) {
    // A reader that has seen enough, such as head, is no fault.
    return (error as NodeJS.ErrnoException).code === 'EPIPE' ? ExitCode.ok : report(error, subject);
  }
}
