import { accessSync, constants, statSync } from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { quote } from '../image/errors.js';

// The settings that name something on this machine. A mistake in one would otherwise show only in some later request.

function isUsable(path: string, kind: 'isFile' | 'isDirectory', mode: number): boolean {
  try {
    accessSync(path, mode);
    return statSync(path)[kind]();
  } catch {
    return false;
  }
}

export function checkFontFolders(folders: readonly string[]): void {
  const unusable = folders.find((folder) => !isUsable(folder, 'isDirectory', constants.R_OK));
  if (unusable === undefined) return;
  throw new Error(
    `SCANLINE_FONTS: ${quote(unusable)} is not a folder that can be read. Name the folders that hold the font files, with commas between them.`,
  );
}

/** The program as it is to be run. A path is made absolute, since ffmpeg runs in a folder of its own. */
export function checkedFfmpeg(program: string, searchPath = ''): string {
  const isName = basename(program) === program;
  const places = isName ? searchPath.split(delimiter).map((folder) => join(folder, program)) : [program];
  const endings = process.platform === 'win32' ? ['', '.exe'] : [''];
  if (places.some((place) => endings.some((ending) => isUsable(place + ending, 'isFile', constants.X_OK))))
    return isName ? program : resolve(program);
  throw new Error(
    `SCANLINE_FFMPEG: ${quote(program)} is not a program${isName ? ' on the PATH' : ' that can be run'}. Give the path of ffmpeg itself, or leave the setting out if you need no MP4.`,
  );
}
