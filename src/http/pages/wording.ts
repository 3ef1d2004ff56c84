// Words that the OpenAPI document, the pages and the commands have in common.
import type { Warning } from '../../image/job.js';
import type { ArgumentDescription } from '../../operations/arguments.js';

export const WARNINGS: Readonly<Record<Warning, string>> = {
  truncated: 'The file ends early, and the missing part was filled in.',
  damaged: 'A part of the file could not be decoded.',
  'not-drawn': 'Something in a drawing, a PDF or a text could not be drawn.',
  'metadata-dropped': 'Some of the metadata was left out.',
  'animation-dropped': 'Some frames of the animation were left out.',
  'sound-dropped': 'This format has no place for sound.',
  'colour-ignored': "The file's description of its colours could not be applied.",
};

const FORMS: Readonly<Record<string, string>> = {
  colour: 'a colour',
  image: "an input's name",
  expression: 'an expression',
  gravity: 'a side, a corner or a point',
  numbers: 'a list of numbers',
};

/** The values that an argument takes, as Markdown. */
export function allowedValues(argument: ArgumentDescription): string {
  const { type, format = '', enum: choices, names, minimum, maximum } = argument;
  const words = (list: readonly string[]): string => list.map((word) => `\`${word}\``).join(' ');
  if (choices) return words(choices);
  if (type === 'boolean') return words(['true', 'false']);
  const range = `${minimum} to ${maximum}${type === 'integer' ? ', whole' : ''}`;
  const values = minimum === undefined ? (FORMS[format] ?? 'text') : range;
  return names ? `${values}, or ${words(names)}` : values;
}
