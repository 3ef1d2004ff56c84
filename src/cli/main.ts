#!/usr/bin/env node
import { VERSION } from '../engine/version.js';
import { ExitCode, report, UsageError } from './command.js';

const HELP = `Scanline transforms images as they stream.

  scanline serve [--port N] [--host ADDRESS]
      Runs the HTTP service.
  scanline transform QUERY [FILE...] [-o FILE | -o FOLDER]
      Applies a query such as 'w=400&format=png'. It reads standard input and writes
      standard output unless told otherwise. A second image is named by its path.
  scanline info [--full] [FILE...]
      Prints the facts of each image as a line of JSON.
  scanline carve [DISK-IMAGE] [-o FOLDER | -o FILE.tar]
      Recovers JPEGs into a folder, or as a tar.
  scanline sign [--key KEY] [--expires-in SECONDS] URL...
      Signs URLs, by default with the first of SCANLINE_SIGNING_KEYS.
  scanline explain [--size WxH] [--dialect NAME] URL
      Prints what another service's URL does, as our own query.
  scanline --help | --version

Settings and limits come from SCANLINE_* environment variables.
Exit codes: 0 done, 1 failed, 2 wrong command, query or setting, 3 an image was refused.`;

/** Each is loaded only when it is run, which keeps the start quick. */
const COMMANDS = new Map<string, () => Promise<{ run(args: string[]): Promise<number> }>>([
  ['serve', () => import('./serve.js')],
  ['transform', () => import('./transform.js')],
  ['info', () => import('./info.js')],
  ['carve', () => import('./carve.js')],
  ['explain', () => import('./explain.js')],
  ['sign', () => import('./sign.js')],
]);

async function main([name, ...args]: string[]): Promise<number> {
  const asked = (...flags: string[]): boolean => [name, ...args].some((word) => flags.includes(word));
  if (asked('--help', '-h', '--version') || name === 'help') {
    console.log(asked('--version') ? VERSION : HELP);
    return ExitCode.ok;
  }
  const load = COMMANDS.get(name);
  if (!load)
    throw new UsageError(`Give one of the commands ${[...COMMANDS.keys()].join(', ')}. See scanline --help.`);
  return (await load()).run(args);
}

process.exitCode = await main(process.argv.slice(2)).catch(report);
