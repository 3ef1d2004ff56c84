import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const FOLDERS = [
  '/usr/share/fonts',
  '/usr/local/share/fonts',
  '/System/Library/Fonts/Supplemental',
  'C:\\Windows\\Fonts',
];

/** Families that systems often have, by preference, with a pattern for their files. */
const FAMILIES = [
  {
    sans: 'Liberation Sans',
    serif: 'Liberation Serif',
    mono: 'Liberation Mono',
    files: /^Liberation(Sans|Serif|Mono)-\w+\.ttf$/,
  },
  {
    sans: 'DejaVu Sans',
    serif: 'DejaVu Serif',
    mono: 'DejaVu Sans Mono',
    files: /^DejaVu(Sans|Serif|SansMono)(-(Bold|Oblique|Italic))?\.ttf$/,
  },
  {
    sans: 'Noto Sans',
    serif: 'Noto Serif',
    mono: 'Noto Sans Mono',
    files: /^Noto(Sans|Serif|SansMono)-(Regular|Bold|Italic)\.ttf$/,
  },
  {
    sans: 'Arial',
    serif: 'Times New Roman',
    mono: 'Courier New',
    files: /^(arial|times( new roman)?|cour(ier new)?)(bd| bold)?\.ttf$/i,
  },
];

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** The first of the families that the system has, as the library's font options. Text in any other falls back to it. */
export function loadFonts(): { fontBuffers: Uint8Array[] } & Record<string, unknown> {
  const paths = FOLDERS.flatMap(filesIn).sort();
  for (const { sans, serif, mono, files } of FAMILIES) {
    const fontBuffers = paths.filter((path) => files.test(basename(path))).map((path) => readFileSync(path));
    if (fontBuffers.length > 0)
      return {
        fontBuffers,
        defaultFontFamily: sans,
        sansSerifFamily: sans,
        serifFamily: serif,
        monospaceFamily: mono,
      };
  }
  return { fontBuffers: [] };
}
