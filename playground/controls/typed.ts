// The controls that have a box to type in, most with a quicker way beside it.
import { button, chooseFile, element } from '../dom.js';
import { addSecondImage, secondFile } from '../service/input.js';
import type { Binding } from './binding.js';
import { segments, type Choice } from './choices.js';

const COMPASS = [
  'northwest',
  'north',
  'northeast',
  'west',
  'center',
  'east',
  'southwest',
  'south',
  'southeast',
];
const SLIDER_STEPS = 100;

/** A box, and what else shows its value. */
class Entry {
  readonly box: HTMLInputElement;
  private readonly mirrors: ((value: string) => void)[] = [];

  constructor(private readonly binding: Binding) {
    const { argument, id, value } = binding;
    const placeholder = String(argument.default ?? (argument.required ? '' : 'auto'));
    this.box = element('input', { id, value, placeholder, spellcheck: false, autocapitalize: 'off' });
    this.box.oninput = () => this.announce(this.box.value.trim());
  }

  readonly enter = (value: string): void => {
    this.box.value = value;
    this.announce(value);
  };

  mirror(show: (value: string) => void): void {
    this.mirrors.push(show);
    show(this.binding.value);
  }

  choices(choices: readonly Choice[], group?: string): HTMLElement {
    const bar = segments(choices, { ...this.binding, set: this.enter }, group);
    this.mirror((value) => bar.show(value));
    return bar.node;
  }

  /** The words that the argument takes besides its ordinary values. */
  names(): HTMLElement[] {
    const { names = [] } = this.binding.argument;
    return names.length > 0 ? [this.choices(names.map((value) => ({ value })))] : [];
  }

  private announce(value: string): void {
    this.mirrors.forEach((show) => show(value));
    this.binding.set(value);
  }
}

export function lineControl(binding: Binding): HTMLElement[] {
  const entry = new Entry(binding);
  entry.box.placeholder = String(binding.argument.default ?? '');
  return [entry.box, ...entry.names()];
}

/** Text of several lines, whose spaces count. */
export function wordsControl({ id, value, set }: Binding): HTMLElement[] {
  const area = element('textarea', { id, value, rows: 2 });
  area.oninput = () => set(area.value);
  return [area];
}

/** The slider covers the useful values. The box takes all of them. */
export function numberControl(binding: Binding): HTMLElement[] {
  const { argument, label, span } = binding;
  const entry = new Entry(binding);
  // The numeric keypads of phones have no minus.
  if ((argument.minimum ?? 0) >= 0 && !argument.names) entry.box.inputMode = 'decimal';
  if (!span) return [entry.box, ...entry.names()];
  const [low, high] = span;
  const fine = 10 ** Math.floor(Math.log10((high - low) / SLIDER_STEPS));
  const step = argument.type === 'integer' ? 1 : Math.min(1, fine);
  const min = String(Number((Math.ceil(low / step) * step).toFixed(6)));
  const slider = element('input', { type: 'range', min, max: String(high), step: String(step) });
  slider.ariaLabel = `${label}, slider`;
  slider.oninput = () => entry.enter(slider.value);
  entry.mirror((value) => {
    const given = value !== '' && Number.isFinite(Number(value));
    slider.value = given ? value : String(argument.default ?? 0);
    slider.classList.toggle('unset', !given);
  });
  entry.box.className = 'short';
  return [slider, entry.box, ...entry.names()];
}

/** Any colour that the service takes as `#rrggbb`, which is all that the browser's picker does. */
function hexOf(colour: string): string {
  const context = element('canvas').getContext('2d');
  if (!context) return '#000000';
  const digits = /^#?([\da-f]{6}(?=([\da-f]{2})?$)|[\da-f]{3}(?=[\da-f]?$))/i.exec(colour)?.[1];
  context.fillStyle = digits ? `#${digits}` : colour;
  return context.fillStyle.startsWith('#') ? context.fillStyle : '#ffffff';
}

export function colourControl(binding: Binding): HTMLElement[] {
  const entry = new Entry(binding);
  const picker = element('input', { type: 'color', ariaLabel: `${binding.label}, picker` });
  picker.oninput = () => entry.enter(picker.value.slice(1));
  entry.mirror((value) => {
    picker.value = hexOf(value);
    picker.classList.toggle('unset', value === '');
  });
  return [picker, entry.box, ...entry.names()];
}

export function gravityControl(binding: Binding): HTMLElement[] {
  const entry = new Entry(binding);
  const grid = entry.choices(COMPASS.map((value) => ({ value, text: '', title: value })));
  grid.classList.add('compass');
  const { pickPoint } = binding;
  const pick = pickPoint ? [button('Focal point', pickPoint, { className: 'pick-point' })] : [];
  return [grid, element('div', { className: 'beside' }, entry.box, ...pick), ...entry.names()];
}

export function imageControl(binding: Binding): HTMLElement[] {
  const entry = new Entry(binding);
  entry.box.placeholder = 'source/path';
  const choose = button('Choose…', () => chooseFile((file) => entry.enter(addSecondImage(file))));
  const note = element('small');
  entry.mirror(
    (name) => (note.textContent = name && !name.includes('/') ? `Uploads ${secondFile(name).name}` : ''),
  );
  return [entry.box, choose, note];
}
