import { randomUUID } from 'node:crypto';
import {
  createReadStream,
  createWriteStream,
  fstatSync,
  realpathSync,
  rmSync,
  statSync,
  type Stats,
} from 'node:fs';
import { rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { loadConfig, type Config } from '../config/config.js';
import type { Host } from '../engine/host.js';
import type { ByteSource } from '../image/byte-reader.js';
import { loadCatalog } from '../workers/plugins.js';
import { asUsage, UsageError } from './command.js';

/** Standard input or output, in place of a path. */
export const STANDARD = '-';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export async function* readInput(path: string): AsyncGenerator<Uint8Array> {
  if (path === STANDARD && process.stdin.isTTY) throw new UsageError('Name an input file, or pipe one in.');
  yield* path === STANDARD ? process.stdin : createReadStream(path, { highWaterMark: 1 << 20 });
}

/** The service's settings apply to the commands too. A second image is named by its path. */
export async function localHost(): Promise<{ config: Config; host: Host & Required<Pick<Host, 'catalog'>> }> {
  const config = asUsage(() => loadConfig());
  return {
    config,
    host: {
      catalog: await loadCatalog(config.plugins),
      limits: config,
      ffmpeg: config.ffmpeg,
      fonts: config.fonts,
      quality: config.quality,
      inputFormats: config.inputFormats,
      openInput: readInput,
    },
  };
}

const statOf = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });

export const isFolder = (path: string): boolean =>
  /[/\\]$/.test(path) || statOf(path)?.isDirectory() === true;

/** Gives a check that refuses to write to any of `inputs`, under whatever name or link. */
export function protectInputs(inputs: readonly string[]): (output: string) => void {
  const identity = (stats?: Stats): string | undefined =>
    stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  const taken = new Set(inputs.map((path) => identity(path === STANDARD ? fstatSync(0) : statOf(path))));
  taken.delete(undefined);
  return (output) => {
    if (output !== STANDARD && taken.has(identity(statOf(output))))
      throw new UsageError(`${output} is an input, and is never overwritten. Choose another output.`);
  };
}

/** A file appears whole or not at all, even if the command is interrupted. Pipes and devices are written as they are. */
export async function writeOutput(path: string, chunks: ByteSource): Promise<void> {
  if (path === STANDARD) return pipeline(chunks, process.stdout, { end: false });
  const existing = statOf(path);
  if (existing && !existing.isFile()) return pipeline(chunks, createWriteStream(path));
  const target = existing ? realpathSync(path) : path;
  const partial = join(dirname(target), `.${basename(target).slice(0, 64)}.${randomUUID()}.part`);
  const interrupt = (signal: NodeJS.Signals): void => {
    rmSync(partial, { force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    await pipeline(chunks, createWriteStream(partial, { mode: existing?.mode }));
    await rename(partial, target);
  } catch (error) {
    rmSync(partial, { force: true });
    if (error instanceof Error) error.message = error.message.replace(partial, path);
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
