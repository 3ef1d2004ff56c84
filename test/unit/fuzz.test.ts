import { expect, test } from 'vitest';
import { execute } from '../support/command.js';

test('mutated files and queries give a result or a typed error', async () => {
  const { stdout, stderr, code } = await execute(process.execPath, [
    'fuzz/main.js',
    '--seed',
    '1',
    '--cases',
    '400',
  ]);
  expect([code, stderr, stdout.toString()]).toEqual([0, '', expect.not.stringContaining('FINDING')]);
  expect(stdout.toString()).toMatch(/^jpeg: 400 cases, [1-9]\d* gave a result$[^]*^query: 400 cases/m);
});
