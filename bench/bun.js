// Bun is large, so it is installed only when a suite asks for it.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BUN_VERSION = '1.5.0';

const PACKAGE = `@oven/bun-${process.platform}-${process.arch === 'arm64' ? 'aarch64' : process.arch}`;
const FOLDER = fileURLToPath(new URL(`../node_modules/.cache/bun-${BUN_VERSION}`, import.meta.url));

/** The command that starts Bun's server. */
export function bunPeer() {
  const program = join(FOLDER, 'node_modules', PACKAGE, 'bin', 'bun');
  if (!existsSync(program)) {
    const options = ['--prefix', FOLDER, '--no-save', '--no-audit', '--no-fund', '--ignore-scripts'];
    execFileSync('npm', ['install', ...options, `${PACKAGE}@${BUN_VERSION}`], {
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  }
  return [program, fileURLToPath(new URL('bun-peer.js', import.meta.url))];
}
