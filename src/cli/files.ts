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
import { open, rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { loadConfig, type Config } from '../config/config.js';
import type { Host } from '../engine/host.js';
import type { ByteSource } from '../image/byte-reader.js';
import { afterChunk } from '../workers/garbage.js';
import { loadCatalog } from '../workers/plugins.js';
import { asUsage, UsageError } from './command.js';

/** Standard input or output, in place of a path. */
export const STANDARD = '-';

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const CHUNK_BYTES = 1 << 18;
const FIRST_PIECE_BYTES = 1 << 14;

export async function* readInput(path: string): AsyncGenerator<Uint8Array> {
  if (path === STANDARD && process.stdin.isTTY) throw new UsageError('Name an input file, or pipe one in.');
  const chunks = path === STANDARD ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  for await (const chunk of chunks as AsyncIterable<Buffer>) {
    afterChunk(chunk.length);
    yield chunk;
  }
}

/** Holds no file open and little of it, for inputs that wait in their hundreds. */
export async function* readInPieces(path: string): AsyncGenerator<Uint8Array> {
  if (!statSync(path).isFile()) {
    yield* readInput(path);
    return;
  }
  for (let position = 0; ;) {
    const file = await open(path);
    const piece = Buffer.allocUnsafe(Math.min(Math.max(position, FIRST_PIECE_BYTES), CHUNK_BYTES));
    const { bytesRead } = await file.read({ buffer: piece, position }).finally(() => file.close());
    if (bytesRead === 0) return;
    position += bytesRead;
    yield piece.subarray(0, bytesRead);
  }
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

const identity = (stats?: Stats): string | undefined =>
  stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;

export const isSameFile = (one: string, other: string): boolean =>
  identity(statOf(one)) === identity(statOf(other));

/** Whether `output` is a file that was written after all of `inputs` were. */
export function isNewer(output: string, inputs: readonly string[]): boolean {
  const written = statOf(output);
  const isOlder = (input: string): boolean =>
    !isSameFile(input, output) && (statOf(input)?.mtimeMs ?? Infinity) <= (written?.mtimeMs ?? 0);
  return written?.isFile() === true && inputs.every(isOlder);
}

/** Gives a check that refuses to write to any of `inputs`, under whatever name or link. */
export function protectInputs(inputs: readonly string[]): (output: string) => void {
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
