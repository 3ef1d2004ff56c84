import { mkdirSync } from 'node:fs';
import { basename, join, parse } from 'node:path';
import { showProgress } from '../command.js';
import { isFolder, SIGNALS } from '../files.js';
import { filesIn } from '../walk.js';
import { openConverter, type BatchSetup, type Converter, type Item } from './convert.js';
import { Tally } from './tally.js';
import { ConverterThread } from './threads.js';

/** While one file waits for the disk, the thread works on another. */
const FILES_PER_THREAD = 2;

export interface BatchOptions extends Omit<BatchSetup, 'inputs'> {
  readonly output: string;
  readonly jobs: number;
}

function itemsFor(path: string, output: string): Item[] {
  const stemOf = (name: string): string => join(output, parse(name).dir, parse(name).name);
  if (!isFolder(path)) return [{ input: path, stem: stemOf(basename(path)), found: false }];
  return filesIn(path, { deep: true, except: output }).map((name) => ({
    input: join(path, name),
    stem: stemOf(name),
    found: true,
  }));
}

function groupedByStem(items: readonly Item[]): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(item.stem, [...(groups.get(item.stem) ?? []), item]);
  return [...groups.values()];
}

async function inThreads(count: number, setup: BatchSetup, queue: Item[][], tally: Tally): Promise<void> {
  const threads = Array.from({ length: count }, () => new ConverterThread(setup));
  let interruption: NodeJS.Signals | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    interruption = signal;
    queue.length = 0;
    for (const thread of threads) thread.stop();
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    const lanes = Array.from({ length: FILES_PER_THREAD }, () => threads).flat();
    await Promise.all(lanes.map(({ convert }) => drain(queue, convert, tally, () => !interruption)));
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    await Promise.all(threads.map((thread) => thread.close()));
  }
  if (interruption) process.kill(process.pid, interruption);
}

async function drain(queue: Item[][], convert: Converter, tally: Tally, counts = () => true): Promise<void> {
  for (let namesakes = queue.pop(); namesakes; namesakes = queue.pop())
    for (const outcome of await convert(namesakes)) if (counts()) tally.add(outcome);
}

/** Converts files, and folders with their subfolders, into one folder. It goes on after a bad file. */
export async function runBatch(
  paths: readonly string[],
  { query, update, output, jobs }: BatchOptions,
  secondImages: readonly string[],
): Promise<number> {
  const items = paths.flatMap((path) => itemsFor(path, output));
  const setup = { query, update, inputs: [...items.map(({ input }) => input), ...secondImages] };
  const queue = groupedByStem(items).reverse();
  const tally = new Tally(items.length);
  const threads = Math.min(jobs, queue.length);
  mkdirSync(output, { recursive: true });
  if (threads > 1) await inThreads(threads, setup, queue, tally);
  else await drain(queue, await openConverter(setup), tally);
  showProgress('');
  if (process.stderr.isTTY || paths.some(isFolder)) console.error(tally.summary);
  return tally.code;
}
