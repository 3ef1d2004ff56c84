import { allowedBy, element } from './dom.js';

function controlFor(schema) {
  const fallback = schema.default === undefined ? '' : String(schema.default);
  const choices = schema.type === 'boolean' ? ['true', 'false'] : schema.enum;
  if (choices)
    return element(
      'select',
      {},
      new Option(fallback && `(${fallback})`, ''),
      ...choices.map((choice) => new Option(choice)),
    );
  if (schema.format === 'image') return element('input', { type: 'file' });
  if (schema.type !== 'number' && schema.type !== 'integer')
    return element('input', { placeholder: fallback, spellcheck: false });
  const range = schema.minimum === undefined ? {} : { min: schema.minimum, max: schema.maximum };
  return element('input', {
    type: 'number',
    step: schema.type === 'integer' ? 1 : 'any',
    placeholder: fallback,
    ...range,
  });
}

/** A labelled control for each of `schemas`, by name. An empty control means the default. */
export function fieldsFor(schemas, values = {}) {
  return Object.entries(schemas).map(([name, schema]) => {
    const control = Object.assign(controlFor(schema), { name });
    if (control.type !== 'file') control.value = values[name] ?? '';
    const className = ['image', 'expression'].includes(schema.format) ? 'wide' : '';
    return element(
      'label',
      { className, title: `${schema.description ?? ''} (${allowedBy(schema)})` },
      name,
      control,
    );
  });
}

/** The name and value of each control in `container` that has one. A file control's value is `fileOf(control)`. */
export function valuesIn(container, fileOf) {
  return [...container.querySelectorAll('[name]')]
    .map((control) => [control.name, control.type === 'file' ? fileOf(control) : control.value.trim()])
    .filter(([, value]) => value !== '');
}
