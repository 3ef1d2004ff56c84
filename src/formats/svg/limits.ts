import { corrupt } from '../../image/errors.js';
import { expectAllocation } from '../../image/heap.js';
import type { Job } from '../../image/job.js';
import { checkLimit } from '../../image/limits.js';
import { entitiesOf, findRoot, measureNesting } from './markup.js';

/** The length of the text once its entities are expanded. */
function expandedLength(text: string): number {
  const entities = entitiesOf(text.slice(0, findRoot(text)?.start));
  let { length } = text;
  for (const [, name] of entities.size > 0 ? text.matchAll(/&([^&;\s]+);/g) : [])
    length += entities.get(name)?.length ?? 0;
  return length;
}

/** Refuses what can be refused before the drawing is parsed. */
export function checkDrawing(text: string, { limits }: Pick<Job, 'limits'>): void {
  const { depth, end } = measureNesting(text);
  checkLimit(limits, 'maxSvgDepth', depth, `The SVG's elements nest ${depth} deep`);
  if (end === undefined)
    throw corrupt('The SVG is truncated: it ends before its elements are closed. Send the whole file.');
  const length = expandedLength(text);
  checkLimit(limits, 'maxSvgBytes', length, `With its entities expanded, the SVG has ${length} bytes`);
  expectAllocation(2 * length);
}
