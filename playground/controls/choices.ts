import { element } from '../dom.js';
import { uniqueId, type Binding } from './binding.js';

const MAX_SEGMENT_LETTERS = 18;

export interface Choice {
  readonly value: string;
  readonly text?: string;
  /** For a choice whose text is a sign. */
  readonly title?: string;
}

export interface Segments {
  readonly node: HTMLElement;
  /** Checks the choice of that value, or none. */
  show(value: string): void;
}

/** Radio buttons that look like one bar. */
export function segments(
  choices: readonly Choice[],
  { label, value, set }: Pick<Binding, 'label' | 'value' | 'set'>,
  name = uniqueId(),
): Segments {
  const node = element('div', { className: 'segments', role: 'radiogroup', ariaLabel: label });
  const radios = choices.map(({ value, text = value, title }) => {
    const radio = element('input', {
      type: 'radio',
      name,
      value,
      ariaLabel: title,
      oninput: () => set(value),
    });
    node.append(element('label', { title: title ?? '' }, radio, text));
    return radio;
  });
  const show = (shown: string): void => radios.forEach((radio) => (radio.checked = radio.value === shown));
  show(value);
  return { node, show };
}

export function choiceControl(binding: Binding): HTMLElement[] {
  const { argument, id, value, set } = binding;
  const words = argument.enum ?? [];
  const fallback = String(argument.default ?? '');
  const unset = argument.required || fallback ? [] : [{ value: '', text: 'default' }];
  const shown = value || fallback;
  // A URL may have an alias, or a mistake.
  const stray = shown === '' || words.includes(shown) ? [] : [shown];
  const choices: Choice[] = [...unset, ...[...words, ...stray].map((word) => ({ value: word }))];
  const choose = (word: string): void => set(word === fallback ? '' : word);
  const letters = choices.map(({ value, text = value }) => text).join('').length;
  if (letters <= MAX_SEGMENT_LETTERS && choices.length <= 4)
    return [segments(choices, { ...binding, value: shown, set: choose }).node];
  const select = element(
    'select',
    { id },
    ...choices.map(({ value, text = value }) => new Option(text, value)),
  );
  select.value = shown;
  select.oninput = () => choose(select.value);
  return [select];
}

/** A switch, or three ways where the default depends on something else. */
export function booleanControl(binding: Binding): HTMLElement[] {
  const { argument, id, value, set } = binding;
  const on = value === '' ? argument.default === true : /^(true|1|yes|on)$/i.test(value);
  if (argument.default === undefined) {
    const choices = [
      { value: '', text: 'default' },
      { value: 'true', text: 'on' },
      { value: 'false', text: 'off' },
    ];
    return [segments(choices, { ...binding, value: value && String(on) }).node];
  }
  const box = element('input', { id, type: 'checkbox', role: 'switch', checked: on });
  box.oninput = () => set(box.checked === argument.default ? '' : String(box.checked));
  return [box];
}
