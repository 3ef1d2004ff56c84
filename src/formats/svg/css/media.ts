import type { Size } from '../../../image/picture.js';
import { lengthOf } from '../viewport.js';

/** A colour screen in its light scheme, as large as the drawing says that it is. */
function hasFeature(feature: string, size: Size): boolean {
  const [, bound, side, relation, amount] =
    /^(min-|max-)?(width|height) ?(:|[<>]=?) ?(.*)$/.exec(feature) ?? [];
  if (!side) {
    const orientation = size.width > size.height ? 'landscape' : 'portrait';
    return /^color$|: ?(light|no-preference|srgb|none)$/.test(feature) || feature.endsWith(orientation);
  }
  const excess = size[side as keyof Size] - (lengthOf(amount) ?? NaN);
  if (excess === 0) return relation === ':' || relation.endsWith('=');
  return excess > 0
    ? bound === 'min-' || relation[0] === '>'
    : excess < 0 && (bound === 'max-' || relation[0] === '<');
}

export function mediaMatches(list: string, size: Size): boolean {
  const holds = (term: string): boolean =>
    term.startsWith('(')
      ? hasFeature(term.replaceAll(/[()]/g, '').trim(), size)
      : ['', 'all', 'screen'].includes(term);
  return list.split(',').some((typed) => {
    const query = typed.trim().toLowerCase().replaceAll(/\s+/g, ' ');
    const terms = query.replace(/^(not|only) /, '').split(/ and ?/);
    return terms.every((term) => term.split(' or ').some(holds)) !== query.startsWith('not ');
  });
}
