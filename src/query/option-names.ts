import { isMisspelling, suggestion } from './suggest.js';

/**
 * Refuses what is plainly a misspelling of one of `known`. Any other stranger gets a warning, since a program may
 * pass an object that serves it for more.
 */
export function checkOptionNames(options: object, known: readonly string[], what = 'option'): void {
  for (const name of Object.keys(options).filter((key) => !known.includes(key))) {
    const message = `There is no ${what} "${name}".${suggestion(name, known)}`;
    if (isMisspelling(name, known)) throw new TypeError(message);
    process.emitWarning(message, { code: 'SCANLINE_UNKNOWN_OPTION' });
  }
}
