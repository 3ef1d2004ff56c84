import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { folderWith } from '../support/origin.js';

function checked(lines: readonly string[]) {
  const { path } = folderWith({ 'code.ts': lines.join('\n') });
  const { status, stderr } = spawnSync(process.execPath, ['scripts/check-regexes.js', path], {
    encoding: 'utf8',
  });
  return {
    status,
    faulty: [...stderr.matchAll(/code\.ts:(\d+):/g)].map(([, line]) => lines[Number(line) - 1]),
  };
}

const LINEAR = [
  String.raw`const DIGITS: RegExp = /^\d+(\.\d+)?$/g;`,
  'text.matchAll(DIGITS);',
  String.raw`text.match(/^a(?!b)\u{10000}/u);`,
  '/^[^,]{0,300},/;',
  "text.split('.*');",
];

const FAULTY = [
  String.raw`/^\d*\.?\d+$/;`,
  '/^(a+)+$/;',
  '/ +$/;',
  '/^(a|a){1,100}$/;',
  '/^(a|a){40}$/;',
  '/^(a+)+[^]{0,20}$/;',
  '/(?=a*b)a/;',
  'new RegExp(text);',
  'globalThis.RegExp(text);',
  "text.match('(a+)+$');",
  '(pattern: string) => text.search(pattern);',
];

test('the check of regular expressions passes linear ones', () => {
  expect(checked(LINEAR)).toEqual({ status: 0, faulty: [] });
});

test('it fails for each that is not linear, not provable, or built at run time', () => {
  expect(checked([...LINEAR, ...FAULTY])).toEqual({ status: 1, faulty: FAULTY });
});
