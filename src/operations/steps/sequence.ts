import type { Picture } from '../../image/picture.js';
import type { Step } from '../step.js';

/** Plans one part of an operation from the picture that the part before it leaves. */
export type Planner = (input: Picture) => Step | readonly Step[];

export function inSequence(input: Picture, ...planners: Planner[]): Step[] {
  const steps: Step[] = [];
  for (const plan of planners) steps.push(...[plan(steps.at(-1)?.output ?? input)].flat());
  return steps;
}
