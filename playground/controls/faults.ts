import { byId, element } from '../dom.js';
import { Problem } from '../service/client.js';
import type { RecipeData, StepData } from '../service/data.js';

/** The service's messages begin `blur: sigma="x" ...`, `blur: the argument sigma ...`, `blur: ...` or `q="x" ...`. */
const SUBJECT = /^(?:(\w+): )?(?:(\w+)=(?:"([^"]*)")?|the argument (\w+))?/;

/** The cause, without the advice that is meant for a shell. */
export function wordsFor(error: unknown): string {
  if (error instanceof Problem && error.code === 'unauthorized') return 'This service needs a valid API key.';
  const message = error instanceof Error ? error.message : String(error);
  const sentences = message.replaceAll(/\. +/g, '. ').split(/(?<=\.) /);
  return sentences.filter((sentence, index) => index === 0 || !/\bcurl\b/.test(sentence)).join(' ');
}

const fieldIn = (parent: Element | null, name = ''): Element | undefined =>
  [...(parent?.querySelectorAll<HTMLElement>('.field') ?? [])].find(({ dataset }) => dataset.name === name);

/** The field that a problem is about, or else the card of its step. */
export function placeOf(
  { code, message }: Problem,
  { steps, options }: RecipeData,
  cardOf: (step: StepData) => Element | null,
): Element | null | undefined {
  if (code === 'unauthorized') return byId('key-field');
  const [, operation, named, value, missing]: (string | undefined)[] = SUBJECT.exec(message) ?? [];
  const name = named ?? missing;
  if (!operation && name && name in options) return fieldIn(byId('options'), name);
  // A first resize is sent as parameters, whose faults do not name it.
  const suspects = steps.filter(
    (step) => step.name === (operation ?? (name && name in step.args && 'resize')),
  );
  const step = suspects.find(({ args }) => name && args[name] === value) ?? suspects.at(-1);
  if (step) return fieldIn(cardOf(step), name) ?? cardOf(step);
  const owner = steps.find(({ args }) => 'image' in args && message.includes(`"${args.image}"`));
  if (owner) return fieldIn(cardOf(owner), 'image');
  if (code === 'not_found' || code === 'source_failed') return byId('source-field');
  if (code !== 'cannot_apply' && code !== 'invalid_query') return undefined;
  const mentioned = message.split(/\W+/).find((word) => Object.hasOwn(options, word));
  return fieldIn(byId('options'), mentioned);
}

export function clearFault(): void {
  byId('error').textContent = '';
  document.getElementById('fault')?.remove();
  for (const marked of document.querySelectorAll('.invalid')) marked.classList.remove('invalid');
  for (const control of document.querySelectorAll('[aria-invalid]')) {
    control.removeAttribute('aria-invalid');
    control.removeAttribute('aria-describedby');
  }
}

/** Says it over the picture, which is always in sight, and at its field. */
export function showFault(words: string, place?: Element | null): void {
  clearFault();
  byId('error').textContent = words;
  if (!place) return;
  place.classList.add('invalid');
  place.append(element('p', { id: 'fault' }, words));
  if (place.matches('.field')) {
    for (const control of place.querySelectorAll('input, select, textarea')) {
      control.ariaInvalid = 'true';
      control.setAttribute('aria-describedby', 'fault');
    }
  }
  place.closest('details')?.setAttribute('open', '');
  place.scrollIntoView({ block: 'nearest' });
}
