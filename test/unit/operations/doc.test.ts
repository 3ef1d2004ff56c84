import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { operationsPage } from '../../../scripts/operations-doc.js';

const docs = new URL('../../../docs/', import.meta.url);

test('docs/operations.md is current: if not, run npm run generate', () => {
  expect(readFileSync(new URL('operations.md', docs), 'utf8')).toBe(operationsPage());
});

test('docs/operations/ holds the pictures that the page shows, and no others', () => {
  const shown = new Set([...operationsPage().matchAll(/\(operations\/(.+?)\)/g)].map(([, file]) => file));
  expect(new Set(readdirSync(new URL('operations/', docs)))).toEqual(shown);
});
