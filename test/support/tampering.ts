import fc from 'fast-check';
import { expect } from 'vitest';
import { get } from './origin.js';

const SEED = 20_261_219;
const PLAYGROUND = /^\/([?#]|$)/;

/** What parsers of URLs tend to disagree on. */
const MARKS = [
  ...['#', '#&', '?', '&', ';', '=', '/', '//', '/.', '/..', '/../', '\\', '+', ':', ',', '@', '.', '0'],
  ...['%', '%00', '%20', '%23', '%26', '%2F', '%3F', '%3A', '%25', '%FF', '%EF%BB%BF'],
];

function change(target, { kind, at, length, text }) {
  const place = at % (target.length + 1);
  const [before, after] = [target.slice(0, place), target.slice(place)];
  const escaped = `%${after.charCodeAt(0).toString(16)}`;
  return {
    append: () => target + text,
    insert: () => before + text + after,
    remove: () => before + after.slice(length),
    replace: () => before + text + after.slice(length),
    repeat: () => before + after.slice(0, length) + after,
    escape: () => (after ? before + escaped + after.slice(1) : target),
    capitalise: () => before + after.slice(0, length).toUpperCase() + after.slice(length),
  }[kind]();
}

/**
 * Whatever is added to, removed from or respelled in a signed target, the answer is a refusal or the very
 * same result. `attempts` are pieces that would change the result if they were heeded.
 */
export async function expectTamperProof(server, target, attempts, numRuns = 400) {
  const right = await get(server, target);
  expect(right.status).toBe(200);
  const text = fc.oneof(
    fc.constantFrom(...MARKS),
    fc.tuple(fc.constantFrom('', ...MARKS), fc.constantFrom(...attempts)).map((parts) => parts.join('')),
  );
  const edit = fc.record({
    kind: fc.constantFrom('append', 'insert', 'remove', 'replace', 'repeat', 'escape', 'capitalise'),
    at: fc.integer({ min: 1, max: 10_000 }),
    length: fc.integer({ min: 1, max: 12 }),
    text,
  });
  async function expectRefusedOrSame(path) {
    if (PLAYGROUND.test(path)) return;
    const { status, body } = await get(server, path);
    if (status === 200) expect(body.equals(right.body), path).toBe(true);
    else expect([400, 403, 404, 405], path).toContain(status);
  }
  for (const mark of MARKS)
    for (const attempt of attempts) await expectRefusedOrSame(target + mark + attempt);
  const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(edits, (list) => expectRefusedOrSame(list.reduce(change, target)));
  await fc.assert(property, { seed: SEED, numRuns });
}
