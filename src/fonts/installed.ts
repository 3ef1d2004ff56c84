import { closeSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { coverageOf, type Coverage } from './coverage.js';
import { isolateFace, readFaces, type FaceFacts, type ReadAt } from './face.js';
import { keyOf } from './families.js';

// This reads files and blocks, so it belongs in a library's thread.

export interface Face extends FaceFacts {
  /** Whether it lies in one of the operator's folders. */
  readonly fromOperator?: boolean;
  covers: Coverage;
  /** A font file that holds it. */
  bytes(): Uint8Array;
}

const SHIPPED_FOLDER = fileURLToPath(new URL('../../fonts', import.meta.url));

const systemFolders = (): string[] => [
  ...['/usr/share/fonts', '/usr/local/share/fonts', '/System/Library/Fonts', '/Library/Fonts'],
  ...['.fonts', '.local/share/fonts', 'Library/Fonts'].map((folder) => join(homedir(), folder)),
  'C:\\Windows\\Fonts',
];

const MAX_CMAP_BYTES = 4 << 20;

function reading<Result>(path: string, work: (read: ReadAt) => Result): Result {
  const file = openSync(path, 'r');
  try {
    return work((offset, length) => {
      const bytes = new Uint8Array(length);
      return bytes.subarray(0, readSync(file, bytes, 0, length, offset));
    });
  } finally {
    closeSync(file);
  }
}

/** Its character map is read when it is first asked. */
function faceOf(facts: FaceFacts, read: ReadAt, bytes: () => Uint8Array): Face {
  const { offset = 0, length = 0 } = facts.tables.get('cmap') ?? {};
  let coverage: Coverage | undefined;
  return {
    ...facts,
    covers: (codePoint) =>
      (coverage ??= coverageOf(read(offset, Math.min(length, MAX_CMAP_BYTES))))(codePoint),
    bytes,
  };
}

/** The face in a font file that is already in memory, if it is TrueType or OpenType. */
export function faceInMemory(file: Uint8Array): Face | undefined {
  const read: ReadAt = (offset, length) => file.subarray(offset, offset + length);
  const facts = readFaces(read).at(0);
  return facts && faceOf(facts, read, () => file);
}

/** What cannot be read is passed over: a missing folder, a broken link, a file of another user. */
function ifReadable<Item>(read: () => Item[]): Item[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof Error && 'syscall' in error) return [];
    throw error;
  }
}

function facesInFile(path: string): Face[] {
  const read: ReadAt = (offset, length) => reading(path, (readAt) => readAt(offset, length));
  return ifReadable(() => reading(path, readFaces)).map((facts) =>
    faceOf(facts, read, () => isolateFace(readFileSync(path), facts)),
  );
}

const folders = new Map<string, readonly Face[]>();

function facesIn(folder: string): readonly Face[] {
  const faces =
    folders.get(folder) ??
    ifReadable(() => readdirSync(folder, { recursive: true, encoding: 'utf8' }))
      .filter((name) => /\.[ot]t[fc]$/i.test(name))
      .sort()
      .flatMap((name) => facesInFile(join(folder, name)));
  folders.set(folder, faces);
  return faces;
}

/**
 * The faces in the operator's folders, then ours, then the system's. A thread reads each folder once.
 * The system's copy of a family that we ship is left out in every style, so that results do not depend on it.
 */
export function installedFaces(ownFolders: readonly string[], system = systemFolders()): Face[] {
  const shipped = facesIn(SHIPPED_FOLDER);
  const shippedFamilies = new Set(shipped.map(({ family }) => keyOf(family)));
  return [
    ...ownFolders.flatMap(facesIn).map((face) => ({ ...face, fromOperator: true })),
    ...shipped,
    ...system.flatMap(facesIn).filter(({ family }) => !shippedFamilies.has(keyOf(family))),
  ];
}
