import { constants, statSync, type Stats } from 'node:fs';
import { open, realpath, stat, type FileHandle } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ScanlineError } from '../../image/errors.js';
import { giveAway } from '../../workers/protocol.js';
import { codeOf, missing, SourceError, type Download, type Place, type Source } from './source.js';

const READ_BYTES = 256 * 1024;
const ABSENT = ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG', 'EISDIR', 'ENXIO'];

/** Not through a link made since the path was resolved, and without waiting for the writer of a named pipe. */
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** The change time gives away a replacement that keeps the size and the modification time. */
const validatorOf = ({ size, mtimeMs, ctimeMs }: Stats): string => `${size} ${mtimeMs} ${ctimeMs}`;

function explain(error: unknown, place: Place): ScanlineError {
  if (error instanceof ScanlineError) return error;
  const code = codeOf(error);
  return ABSENT.includes(code)
    ? missing(place.name)
    : new SourceError(place, `cannot be read (${code})`, { code });
}

async function* contentsOf(file: FileHandle, opened: Stats, place: Place): AsyncGenerator<Uint8Array> {
  try {
    for (let at = 0; at < opened.size;) {
      const chunk = Buffer.allocUnsafeSlow(Math.min(READ_BYTES, opened.size - at));
      const { bytesRead } = await file.read(chunk, 0, chunk.length, at);
      const { size, mtimeMs } = await file.stat();
      if (bytesRead === 0 || size !== opened.size || mtimeMs !== opened.mtimeMs) {
        throw new SourceError(place, 'changed the file while it was being read', { code: 'changed' });
      }
      at += bytesRead;
      yield giveAway(chunk.subarray(0, bytesRead));
    }
  } catch (error) {
    throw explain(error, place);
  }
}

async function openInside(root: string, place: Place): Promise<Download> {
  let file: FileHandle | undefined;
  const close = (): void => void file?.close().catch(() => undefined);
  try {
    // The folder may itself be a link that a deployment moves.
    const [folder, path] = await Promise.all([realpath(root), realpath(join(root, place.path))]);
    if (!path.startsWith(join(folder, sep))) throw missing(place.name);
    file = await open(path, OPEN_FLAGS);
    const stats = await file.stat();
    if (!stats.isFile()) throw missing(place.name);
    const version = { validator: validatorOf(stats), modified: stats.mtimeMs };
    return { version, size: stats.size, body: contentsOf(file, stats, place), close };
  } catch (error) {
    close();
    throw explain(error, place);
  }
}

/** The files under a folder. A symbolic link counts only if it ends inside the folder. */
export function folderSource(url: URL): Source {
  const root = fileURLToPath(url);
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`${root} is not a folder`);
  return {
    id: url.href,
    remote: false,
    open: (place) => openInside(root, place),
    async openIfChanged(place, known) {
      const stats = await stat(join(root, place.path)).catch(() => undefined);
      return stats && validatorOf(stats) === known.validator ? known : openInside(root, place);
    },
  };
}
