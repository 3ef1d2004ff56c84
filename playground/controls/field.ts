import { element } from '../dom.js';
import type { ArgumentData, Texts } from '../service/data.js';
import { uniqueId, type Binding } from './binding.js';
import { booleanControl, choiceControl } from './choices.js';
import {
  colourControl,
  gravityControl,
  imageControl,
  lineControl,
  numberControl,
  wordsControl,
} from './typed.js';

const LABELS = new Map([
  ['w', 'width'],
  ['h', 'height'],
  ['q', 'quality'],
  ['f', 'factor'],
  ['g', 'gamma'],
  ['a', 'opacity'],
  ['bg', 'background'],
  ['dpr', 'pixel ratio'],
  ['maxbytes', 'most bytes'],
]);

function controlFor({
  type,
  format,
  enum: words,
  required,
}: ArgumentData): (binding: Binding) => HTMLElement[] {
  if (words) return choiceControl;
  if (type === 'boolean') return booleanControl;
  if (type === 'number' || type === 'integer') return numberControl;
  if (format === 'colour') return colourControl;
  if (format === 'image') return imageControl;
  if (format === 'gravity') return gravityControl;
  return format === 'text' && required ? wordsControl : lineControl;
}

/** A labelled control for one of `values`. It leaves out a value that is emptied. */
export function field(
  argument: ArgumentData,
  values: Texts,
  changed: () => void,
  extras: Pick<Binding, 'span' | 'pickPoint'> = {},
): HTMLElement {
  const { name, description = '', allowed } = argument;
  const [id, label] = [uniqueId(), LABELS.get(name) ?? name.replaceAll('_', ' ')];
  const set = (value: string): void => {
    if (value === '') Reflect.deleteProperty(values, name);
    else values[name] = value;
    changed();
  };
  const control = controlFor(argument)({ argument, id, label, value: values[name] ?? '', set, ...extras });
  const range = argument.minimum === undefined ? '' : ` (${allowed.replaceAll('`', '')})`;
  const node = element(
    'div',
    { className: 'field', title: `${name}: ${description}${range}` },
    element('label', { htmlFor: id }, label),
    element('div', { className: 'control' }, ...control),
  );
  node.dataset.name = name;
  return node;
}

export const folded = (title: string, fields: HTMLElement[], open = false): HTMLDetailsElement =>
  element('details', { open }, element('summary', {}, title), ...fields);
