import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';

const prefixOf = (thread: number): string => `scanline-${process.pid}-${thread}-`;

export const removeFolder = (path: string): Promise<void> => rm(path, { recursive: true, force: true });

/** A new folder that is named after this thread, so that it can be found if the thread is killed. */
export const makeTemporaryFolder = (): Promise<string> => mkdtemp(join(tmpdir(), prefixOf(threadId)));

/** Removes what a thread that has ended left behind. */
export async function removeFoldersOf(thread: number): Promise<void> {
  for (const name of await readdir(tmpdir())) {
    if (name.startsWith(prefixOf(thread))) await removeFolder(join(tmpdir(), name));
  }
}
