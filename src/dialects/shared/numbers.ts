import { invalidQuery, quote } from '../../image/errors.js';
import { readNumber } from '../../operations/arguments.js';

/** No peer takes a longer side, and sums of these stay within what our operations take. */
export const MAX_LENGTH = 2 ** 24;

/** To the nearest whole number, with halves to even. */
export function roundEven(value: number): number {
  const rounded = Math.round(value);
  return Math.abs(value % 1) === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const clamp = (value: number, least: number, most: number): number =>
  Math.min(Math.max(value, least), most);

/** `label` names the option in the error. */
export function numberIn(text: string, least: number, most: number, label: string): number {
  const value = readNumber(text.trim()) ?? NaN;
  if (value >= least && value <= most) return value;
  throw invalidQuery(`${label}: ${quote(text)} is not a number from ${least} to ${most}.`);
}

export function wholeIn(text: string, least: number, most: number, label: string): number {
  const value = numberIn(text, least, most, label);
  if (Number.isInteger(value)) return value;
  throw invalidQuery(`${label}: ${quote(text)} is not a whole number.`);
}
