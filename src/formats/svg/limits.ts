import { corrupt } from '../../image/errors.js';
import type { Job } from '../../image/job.js';
import { checkLimit } from '../../image/limits.js';
import { entitiesOf, findRoot, measureNesting } from './markup.js';

/** For the copies of the text, and for the trees that are made of it. */
const BYTES_PER_CHARACTER = 24;
const BYTES_PER_ELEMENT = 2048;

/** The length of the text once its entities are expanded. */
function expandedLength(text: string): number {
  const entities = entitiesOf(text.slice(0, findRoot(text)?.start));
  let { length } = text;
  for (const [, name] of entities.size > 0 ? text.matchAll(/&([^&;\s]+);/g) : [])
    length += entities.get(name)?.length ?? 0;
  return length;
}

/** Refuses what can be refused before the drawing is parsed, and says what parsing it will take. */
export function checkDrawing(text: string, { limits }: Pick<Job, 'limits'>): { memory: number } {
  const { depth, elements, end } = measureNesting(text);
  checkLimit(limits, 'maxSvgDepth', depth, `The SVG's elements nest ${depth} deep`);
  if (end === undefined)
    throw corrupt('The SVG is truncated: it ends before its elements are closed. Send the whole file.');
  const length = expandedLength(text);
  checkLimit(limits, 'maxSvgBytes', length, `With its entities expanded, the SVG has ${length} bytes`);
  return { memory: BYTES_PER_CHARACTER * length + BYTES_PER_ELEMENT * elements };
}
