interface Help {
  readonly usage: string;
  readonly summary: string;
  readonly details: string;
}

const QUERY = `QUERY is that of the service, such as 'w=400&format=png': see scanline list. Without a
format in it, the output's extension chooses one. A second image is named by its path.`;

const HELP: Readonly<Record<string, Help>> = {
  serve: {
    usage: '[--port N] [--host ADDRESS]',
    summary: 'Runs the HTTP service.',
    details: 'It serves until SIGTERM or SIGINT, and then lets requests finish.',
  },
  transform: {
    usage: '[QUERY] [FILE | FOLDER]... [-o FILE | -o FOLDER]',
    summary: 'Transforms images, or whole folders of them.',
    details: `${QUERY}
It reads standard input and writes standard output unless told otherwise.

  -o, --output PATH  A folder if there are several inputs. Subfolders are mirrored in it.
  -u, --update       Skips an input whose result is newer than it. A changed query is not noticed.
  -j, --jobs N       Threads for several inputs. The default is one for each core.

  scanline transform photo.png -o photo.webp
  scanline transform 'w=1600&format=avif&q=medium' photos -o public/photos --update`,
  },
  grid: {
    usage: '[QUERY] (FILE | FOLDER)... [-o FILE]',
    summary: 'Lays images out on one sheet.',
    details: `${QUERY}
It also takes columns, rows, gap, color and cell. A folder's images come in the order of their names.

  scanline grid 'cell=200x150&gap=8' photos -o sheet.jpg`,
  },
  animate: {
    usage: '[QUERY] (FILE | FOLDER)... [-o FILE]',
    summary: 'Makes a GIF, WebP, APNG or MP4 of frames.',
    details: `${QUERY}
It also takes fps or delay, and loop. A folder's frames come in the order of their names, 2 before 10.

  scanline animate fps=24 frames -o clip.mp4`,
  },
  info: {
    usage: '[--full | --content] [FILE]...',
    summary: 'Prints the facts of each image as a line of JSON.',
    details: `  --full     Reads to the end, for frames, delays, EXIF and trailing text.
  --content  Decodes the picture, for its colours, faces and placeholders.`,
  },
  carve: {
    usage: '[DISK-IMAGE] [-o FOLDER | -o FILE.tar]',
    summary: 'Recovers JPEGs into a folder, or as a tar.',
    details: 'It reads standard input and writes a tar to standard output unless told otherwise.',
  },
  sign: {
    usage: '[--key KEY] [--expires-in SECONDS] URL...',
    summary: 'Signs URLs.',
    details: 'The default key is the first of SCANLINE_SIGNING_KEYS.',
  },
  explain: {
    usage: '[--size WxH] [--dialect NAME] URL',
    summary: "Prints what another service's URL does, as our own query.",
    details: `No signature is checked and nothing is fetched.

  --size WxH      The size of the original. The default is 3000x2000.
  --dialect NAME  For a URL that could be of several.`,
  },
  list: {
    usage: '[formats | operations | parameters]',
    summary: 'Lists the formats, operations and parameters, with those of plugins.',
    details: 'Without a word it lists all three.',
  },
};

const OVERVIEW = `Scanline transforms images as they stream.

${Object.entries(HELP)
  .map(([name, { usage, summary }]) => `  scanline ${name} ${usage}\n      ${summary}`)
  .join('\n')}
  scanline COMMAND --help
  scanline --version

Settings and limits come from SCANLINE_* environment variables.
Exit codes: 0 done, 1 failed, 2 wrong command, query or setting, 3 an image was refused.`;

export function helpFor(command = ''): string {
  if (!Object.hasOwn(HELP, command)) return OVERVIEW;
  const { usage, summary, details } = HELP[command];
  return `scanline ${command} ${usage}\n\n${summary}\n\n${details}`;
}
