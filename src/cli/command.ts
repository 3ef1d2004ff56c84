import { parseArgs, type ParseArgsConfig } from 'node:util';
import { WARNINGS } from '../http/pages/wording.js';
import { ScanlineError } from '../image/errors.js';
import type { Warning } from '../image/job.js';

/** The command line was wrong, or a setting. */
export class UsageError extends Error {}

export const ExitCode = { ok: 0, failed: 1, usage: 2, badImage: 3 } as const;

const IMAGE_FAULTS = ['unsupported_format', 'corrupt_image', 'cannot_apply', 'too_large', 'invalid_request'];

export const firstLineOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).split('\n')[0];

export const reportLine = (line: string, subject?: string): void =>
  console.error(['scanline', subject, line].filter(Boolean).join(': '));

export function reportWarnings(warnings: readonly Warning[], subject: string): void {
  for (const warning of warnings) reportLine(`warning: ${warning}: ${WARNINGS[warning]}`, subject);
}

/** Prints the one line for an error, and gives its exit code. */
export function report(error: unknown, subject?: string): number {
  reportLine(firstLineOf(error), subject);
  return exitCodeFor(error);
}

export function exitCodeFor(error: unknown): number {
  if (error instanceof UsageError) return ExitCode.usage;
  if (!(error instanceof ScanlineError)) return ExitCode.failed;
  return error.code === 'invalid_query'
    ? ExitCode.usage
    : IMAGE_FAULTS.includes(error.code)
      ? ExitCode.badImage
      : ExitCode.failed;
}

/** Makes whatever `read` throws a fault of the command line. */
export function asUsage<Value>(read: () => Value): Value {
  try {
    return read();
  } catch (cause) {
    throw new UsageError((cause as Error).message, { cause });
  }
}

type Flags = NonNullable<ParseArgsConfig['options']>;

export function parseFlags<const Options extends Flags>(
  args: string[],
  options: Options,
): ReturnType<typeof parseArgs<{ options: Options; allowPositionals: true }>> {
  return asUsage(() => parseArgs({ args, options, allowPositionals: true }));
}

/** A line on the terminal that is rewritten as work goes on. It shows nothing in a pipe or a log. */
export function showProgress(text: string): void {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
}
