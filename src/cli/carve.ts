import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { carveJpegs, manifestFile, runCarve } from '../engine/carve.js';
import { ExitCode, parseFlags, showProgress, UsageError } from './command.js';
import { localHost, protectInputs, readInput, STANDARD, writeOutput } from './files.js';

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    output: { type: 'string', short: 'o', default: STANDARD },
  });
  if (positionals.length > 1) throw new UsageError('carve takes one disk image.');
  const [input = STANDARD] = positionals;
  const { output } = values;
  if (output === STANDARD && process.stdout.isTTY)
    throw new UsageError('A tar is not written to a terminal. Give -o, or pipe it on.');
  const { config } = await localHost();
  const host = { limits: { ...config, maxBytes: config.maxCarveBytes } };
  const protect = protectInputs([input]);

  async function* withProgress(): AsyncGenerator<Uint8Array> {
    let bytes = 0;
    for await (const chunk of readInput(input)) {
      showProgress(`${Math.round((bytes += chunk.length) / 1e6)} MB read`);
      yield chunk;
    }
  }
  const write = (path: string, chunks: Parameters<typeof writeOutput>[1]): Promise<void> => {
    protect(path);
    return writeOutput(path, chunks);
  };

  try {
    if (output === STANDARD || output.endsWith('.tar')) await write(output, runCarve(withProgress(), host));
    else {
      mkdirSync(output, { recursive: true });
      const manifest = [];
      for await (const { bytes, ...entry } of carveJpegs(withProgress(), host)) {
        await write(join(output, entry.name), [bytes]);
        manifest.push(entry);
      }
      await write(join(output, 'manifest.json'), [manifestFile(manifest)]);
    }
  } finally {
    showProgress('');
  }
  return ExitCode.ok;
}
