import { allIn, isElement } from '../tree.js';
import { lengthOf } from '../viewport.js';
import type { Line } from './outliner.js';
import type { Styled } from './styles.js';

// SVG's layout of horizontal text, for pieces that are already outlines.

const POSITIONS = ['x', 'y', 'dx', 'dy'];

/** How far each baseline lies above the alphabetic one in a typical font, in ems. */
const BASELINES = new Map(
  Object.entries({
    middle: 0.26,
    central: 0.35,
    mathematical: 0.45,
    hanging: 0.72,
    'text-before-edge': 0.9,
    'text-after-edge': -0.21,
    ideographic: -0.21,
  }),
);
const SHIFTS = new Map(Object.entries({ sub: '-0.25em', super: '0.45em' }));
const ANCHORS = new Map(Object.entries({ start: 0, middle: 0.5, end: 1 }));

/** Not text on a path, in columns, or with a place for each character. */
export const canSetAsLines = (text: Styled): boolean =>
  allIn(text).every(
    ({ name, attributes, values }) =>
      ['text', 'tspan', 'a'].includes(name) &&
      !values['writing-mode'].startsWith('tb') &&
      !['rotate', 'textLength'].some((key) => attributes.has(key)) &&
      POSITIONS.every((key) => lengthOf(attributes.get(key) ?? '0', 1) !== undefined),
  );

interface Placed extends Line {
  readonly x: number;
  readonly y: number;
}

/** What is anchored as one: all from one stated position to the next. */
interface Chunk {
  readonly x: number;
  readonly values: Styled['values'];
  readonly lines: Placed[];
}

function anchor({ x: start, values, lines }: Chunk): void {
  const length = lines.reduce((end, { x, width }) => Math.max(end, x + width - start), 0);
  const back = length * (ANCHORS.get(values['text-anchor']) ?? 0);
  for (const { outline, x, y, width } of lines) {
    const left = values.direction === 'rtl' ? start + back - (x - start) - width : x - back;
    outline.attributes.set('transform', `translate(${left} ${y})`);
  }
}

/** Turns `text` and its spans into groups that hold the outlines, and so still paint them. */
export async function setAsLines(
  text: Styled,
  outline: (words: string, owner: Styled) => Promise<Line>,
): Promise<void> {
  const chunks: Chunk[] = [];
  let [x, y] = [0, 0];
  async function visit(owner: Styled, outerShift: number): Promise<void> {
    const { attributes, values, viewport } = owner;
    const size = Number(values['font-size']);
    const [atX, atY, dx = 0, dy = 0] = POSITIONS.map((key) =>
      lengthOf(attributes.get(key), key.endsWith('x') ? viewport.width : viewport.height, size),
    );
    [x, y] = [(atX ?? x) + dx, (atY ?? y) + dy];
    if ((atX ?? atY) !== undefined || owner === text) chunks.push({ x, values, lines: [] });
    const typed = attributes.get('baseline-shift') ?? '';
    const shift = outerShift + (lengthOf(SHIFTS.get(typed) ?? typed, size, size) ?? 0);
    const drop =
      size * (BASELINES.get(attributes.get('alignment-baseline') ?? values['dominant-baseline']) ?? 0);
    owner.name = 'g';
    for (const [index, child] of owner.children.entries()) {
      if (isElement(child)) await visit(child, shift);
      else if (child !== '') {
        const line = await outline(child, owner);
        owner.children[index] = line.outline;
        chunks[chunks.length - 1].lines.push({ ...line, x, y: y + drop - shift });
        x += line.width;
      }
    }
  }
  await visit(text, 0);
  chunks.forEach(anchor);
}
