#!/usr/bin/env node
import { createRequire } from 'node:module';
import { VERSION } from '../engine/version.js';
import { launchEarly } from '../workers/launch.js';
import { ExitCode, report, UsageError } from './command.js';
import { helpFor } from './help.js';

interface Command {
  run(args: string[]): Promise<number>;
}

async function serving(): Promise<Command> {
  launchEarly();
  // `import` would wait for each of thirty files in turn, which is a twentieth of the start.
  return process.features.require_module
    ? (createRequire(import.meta.url)('./serve.js') as Command)
    : import('./serve.js');
}

async function assembling(kind: 'grid' | 'animate'): Promise<Command> {
  const { assemble } = await import('./assemble.js');
  return { run: (args) => assemble(kind, args) };
}

/** Each is loaded only when it is run, which keeps the start quick. */
const COMMANDS = new Map<string, () => Promise<Command>>([
  ['serve', serving],
  ['transform', () => import('./transform.js')],
  ['grid', () => assembling('grid')],
  ['animate', () => assembling('animate')],
  ['info', () => import('./info.js')],
  ['carve', () => import('./carve.js')],
  ['explain', () => import('./explain.js')],
  ['sign', () => import('./sign.js')],
  ['list', () => import('./list.js')],
]);

async function main([name, ...args]: string[]): Promise<number> {
  const asked = (...flags: string[]): boolean => [name, ...args].some((word) => flags.includes(word));
  if (asked('--help', '-h', '--version') || name === 'help') {
    console.log(asked('--version') ? VERSION : helpFor(name === 'help' ? args[0] : name));
    return ExitCode.ok;
  }
  const load = COMMANDS.get(name);
  if (!load)
    throw new UsageError(`Give one of the commands ${[...COMMANDS.keys()].join(', ')}. See scanline --help.`);
  return (await load()).run(args);
}

process.exitCode = await main(process.argv.slice(2)).catch(report);
