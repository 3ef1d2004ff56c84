import { byId, element, offerDownload } from '../dom.js';
import { catalog, formatLabel, formatOf } from '../service/catalog.js';
import type { Reply } from '../service/client.js';
import type { Facts } from '../service/input.js';
import type { Size } from '../stage/view.js';
import { changeText, sizeText } from './bytes.js';

const sidesText = ({ width, height }: Size): string => `${width} × ${height}`;
const joined = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(' · ');

export function showOriginal(name: string, facts?: Facts): void {
  const bytes = facts?.bytes === undefined ? undefined : sizeText(facts.bytes);
  byId('name').textContent = name;
  byId('before-facts').textContent = facts ? joined(formatLabel(facts.format), sidesText(facts), bytes) : '';
  byId('before-text').replaceChildren(
    ...Object.entries(facts?.metadata ?? {}).flatMap(([key, text]) => [
      element('dt', {}, key),
      element('dd', {}, text),
    ]),
  );
}

export function clearVerdict(note = ''): void {
  for (const id of ['saved', 'change', 'after-facts', 'warnings']) byId(id).replaceChildren();
  byId('sizes').textContent = note;
  byId('save').hidden = true;
}

export interface Outcome {
  readonly original: { readonly name: string; readonly bytes?: number };
  readonly reply: Reply;
  readonly size?: Size;
  /** The `format` that was asked for. */
  readonly asked?: string;
}

/** Shows what was saved, and offers the result. Gives the name that it is offered under. */
export function showVerdict({ original, reply, size, asked }: Outcome): string {
  const { blob, warnings, milliseconds } = reply;
  const format = formatOf(blob, asked);
  const saved = original.bytes === undefined ? undefined : original.bytes - blob.size;
  const word = saved === undefined ? '' : saved < 0 ? ' more' : ' saved';
  byId('verdict').classList.toggle('larger', (saved ?? 0) < 0);
  byId('saved').replaceChildren(sizeText(Math.abs(saved ?? blob.size)), element('small', {}, word));
  byId('change').textContent = original.bytes ? changeText(original.bytes, blob.size) : '';
  const sizes = original.bytes ? `${sizeText(original.bytes)} → ${sizeText(blob.size)}` : undefined;
  byId('sizes').textContent = joined(sizes, `${milliseconds} ms`);
  byId('after-facts').textContent = joined(
    format && formatLabel(format.name),
    size && sidesText(size),
    sizeText(blob.size),
  );
  byId('warnings').textContent = warnings.map((warning) => catalog.warnings[warning] ?? warning).join(' ');
  const stem = original.name.replace(/^.*\//s, '').replace(/\.\w+$/, '');
  const name = `${stem}-scanline.${format?.extension ?? 'bin'}`;
  offerDownload(byId('save', HTMLAnchorElement), blob, name);
  return name;
}
