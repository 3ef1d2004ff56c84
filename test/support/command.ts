import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { buffer, text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const COMMAND = resolve('dist/cli/main.js');

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'scanline-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a program to its end without blocking this thread, which may be serving it. */
export async function execute(program, args, { input, env, ...options } = {}) {
  const child = spawn(program, args, { ...options, env: { ...process.env, ...env } });
  child.stdin.on('error', () => undefined).end(input);
  const [stdout, stderr, [code]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout, stderr, code };
}

export const scanline = (args, options) => execute(process.execPath, [COMMAND, ...args], options);

/** Starts a command that serves on a free port, and ends it and its children with the test. */
export async function startServing(program, args, { env, ...options } = {}) {
  const child = spawn(program, args, {
    ...options,
    env: { ...process.env, SCANLINE_PORT: '0', ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(
    () => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL'),
  );
  const url = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on(
      'line',
      (line) => /listening at/.test(line) && resolve(/http:[^"]+/.exec(line)[0]),
    );
    child.on('exit', () => reject(new Error(`${program} ended before it listened.`)));
  });
  return { child, url };
}
