import type { Run } from '../../../fonts/font-set.js';
import type { Face } from '../../../fonts/installed.js';
import { expectAllocation } from '../../../image/heap.js';
import { ELEMENT_BYTES, expectParsing } from '../memory.js';
import { allIn, isElement } from '../tree.js';
import { attributesFor, type DrawingFonts } from './fonts.js';
import type { Outliner } from './outliner.js';
import type { Styled } from './styles.js';
import { canSetAsLines, setAsLines } from './text-lines.js';

/** Scripts whose glyphs are not one to a character. */
const SHAPED = /[\u0590-\u109f\u1780-\u18af\ufb1d-\ufdff\ufe70-\ufefc]/u;

const CASES: Readonly<Record<string, (text: string) => string>> = {
  none: (text) => text,
  uppercase: (text) => text.toUpperCase(),
  lowercase: (text) => text.toLowerCase(),
  capitalize: (text) => text.replaceAll(/(?<=^|\s)\p{L}/gu, (letter) => letter.toUpperCase()),
};

export const inCase = (text: string, { values }: Styled): string => CASES[values['text-transform']](text);

interface Piece {
  readonly owner: Styled;
  readonly index: number;
  readonly runs: readonly Run[];
}

/** Leaves one space of each series, and none at either end. */
function collapseSpaces(text: Styled): void {
  let afterSpace = true;
  let trimLast: (() => void) | undefined;
  const visit = (owner: Styled): void =>
    owner.children.forEach((child, index) => {
      if (isElement(child)) return visit(child);
      expectParsing(child);
      const preserved = owner.values['white-space'].startsWith('pre');
      const spaced = child.replaceAll(preserved ? /[\t\n\r]/g : /[\t\n\r ]+/g, ' ');
      const words = afterSpace && !preserved ? spaced.replace(/^ /, '') : spaced;
      owner.children[index] = words;
      if (words === '') return;
      afterSpace = words.endsWith(' ');
      trimLast = preserved ? undefined : () => void (owner.children[index] = words.replace(/ $/, ''));
    });
  visit(text);
  trimLast?.();
}

function piecesOf(owner: Styled, fonts: DrawingFonts): Piece[] {
  return owner.children.flatMap((child, index) =>
    isElement(child)
      ? piecesOf(child, fonts)
      : [{ owner, index, runs: fonts.runsOf(inCase(child, owner), owner) }],
  );
}

/** The library has one font for a line, no colour glyphs, and cannot slant or embolden a face. */
function isBeyondLibrary(pieces: readonly Piece[], fonts: DrawingFonts): 'no' | 'in looks' | 'yes' {
  const inked = pieces.flatMap(({ owner, runs }) =>
    runs.filter(({ text }) => text.trim() !== '').map((run) => ({ ...run, owner })),
  );
  const looksOf = ({ weight, slant, width }: Face): string => `${weight} ${slant} ${width}`;
  // Parts of one font, as a drawing may bring them, are other fonts to the library.
  const isStranger = (face: Face, first: Face): boolean =>
    face !== first && (face.family !== first.family || looksOf(face) === looksOf(first));
  const mixed = inked.some(({ face }) => isStranger(face, inked[0].face));
  if (inked.some(({ face, text }) => face.colour || (mixed && SHAPED.test(text)))) return 'yes';
  const needsMore = inked.some(({ face, owner }) => {
    const { weight, italic } = fonts.requestOf(owner);
    return (
      (weight >= 600 && face.weight < 600) ||
      (italic && face.slant === 'normal') ||
      owner.values.direction === 'rtl'
    );
  });
  return mixed || needsMore ? 'in looks' : 'no';
}

/** Names a face for every character. */
function nameFaces(text: Styled, pieces: readonly Piece[], fonts: DrawingFonts): void {
  for (const { owner, index, runs } of pieces) {
    expectAllocation(4 * ELEMENT_BYTES * runs.length);
    const span = ({ text, face }: Run): Styled => ({
      ...owner,
      name: 'tspan',
      attributes: attributesFor(face),
      children: [text],
    });
    if (runs.length === 1 && owner.children.length === 1) {
      for (const [name, value] of span(runs[0]).attributes) owner.attributes.set(name, value);
      owner.children = [runs[0].text];
    } else
      owner.children[index] = { ...owner, name: 'tspan', attributes: new Map(), children: runs.map(span) };
  }
  fonts.use(pieces.flatMap(({ runs }) => runs.map(({ face }) => face)));
  // The library hands down neither of these, and has its own ideas of which spaces to keep.
  for (const { attributes, values } of allIn(text))
    attributes.set('xml:space', 'preserve').set('dominant-baseline', values['dominant-baseline']);
}

/** Makes a `text` element one that the library draws right, if need be by turning it into outlines, where a group may stand. */
export async function prepareText(
  text: Styled,
  fonts: DrawingFonts,
  outliner: Outliner | undefined,
): Promise<void> {
  for (const span of allIn(text)) if (span.attributes.get('display') === 'none') span.children = [];
  collapseSpaces(text);
  const pieces = piecesOf(text, fonts);
  const beyond = isBeyondLibrary(pieces, fonts);
  // As outlines, each glyph would get the whole of a gradient.
  const worthIt = ({ owner }: Piece): boolean => !owner.values.fill.startsWith('url');
  if (
    outliner &&
    (beyond === 'yes' || (beyond === 'in looks' && pieces.every(worthIt))) &&
    canSetAsLines(text)
  )
    return setAsLines(text, (words, owner) => outliner.line(inCase(words, owner), owner));
  fonts.incomplete ||= beyond === 'yes';
  nameFaces(text, pieces, fonts);
}
