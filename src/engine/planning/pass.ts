import { checkLimit, type Limits } from '../../image/limits.js';
import type { Picture } from '../../image/picture.js';
import type { PlanContext } from '../../operations/operation.js';
import type { MeasureStep, Step } from '../../operations/step.js';
import { pictureOf, type InputImage } from '../opening/input-image.js';
import type { Recipe } from '../recipe.js';
import { uprightSteps } from './upright.js';

/** The steps that can run in one pass over the input. */
export interface Pass {
  readonly steps: readonly Step[];
  readonly output: Picture;
  /** Whether any step, in this pass or a later one, needs unclamped floats. */
  readonly unclamped: boolean;
  /** Whether a step at its end, or in a later pass, looks for the extreme samples. */
  readonly seeksExtremes?: boolean;
  /** Present if the pass ends early: what looks at its frames, and the operations that are still to come. */
  readonly next?: { readonly measure: MeasureStep; readonly calls: Recipe['operations'] };
}

/** Operations copy their input's depth, so the promise that it is 1 is checked here, once. */
function withTrueDepth(step: Step, input: Picture): Step {
  const moves = step.kind === 'crop' || step.kind === 'orient' || step.kind === 'measure';
  const bilevel = step.bilevel === true || (moves && input.depth === 1);
  const depth = bilevel ? 1 : step.output.depth === 1 ? 8 : step.output.depth;
  return depth === step.output.depth ? step : { ...step, output: { ...step.output, depth } };
}

/** Plans `leading`, then each operation, as far as the first step that must see the pixels. */
export function planPass(
  input: Picture,
  leading: readonly Step[],
  calls: Recipe['operations'],
  context: PlanContext,
): Pass {
  const steps: Step[] = [];
  let output = input;
  let unclamped = false;
  const later = [...calls];
  function planNext(): readonly Step[] | undefined {
    const call = later.shift();
    if (!call || 'operation' in call) return call && [call.operation.plan(output, call.args, context)].flat();
    later.unshift(...call.calls(output, context));
    return [];
  }
  for (let planned: readonly Step[] | undefined = leading; planned; planned = planNext()) {
    for (const step of planned) {
      unclamped ||= step.unclamped === true;
      if (step.kind === 'measure') {
        const foreseen = planPass(output, [], later, context);
        unclamped ||= foreseen.unclamped;
        const seeksExtremes = step.seeksExtremes ?? foreseen.seeksExtremes;
        return { steps, output, unclamped, seeksExtremes, next: { measure: step, calls: later } };
      }
      steps.push(withTrueDepth(step, output));
      output = steps[steps.length - 1].output;
    }
  }
  return { steps, output, unclamped };
}

/** Plans a recipe from its start, on the input's picture as it is stored. */
export function planFirstPass(image: InputImage, recipe: Recipe, context: PlanContext): Pass {
  const picture = pictureOf(image);
  return planPass(picture, uprightSteps(picture, image.header, recipe), recipe.operations, context);
}

/** The result of all passes, if those that look at the pixels find nothing to change. */
export function foreseenResult({ output, next }: Pass, context: PlanContext): Picture {
  return next ? foreseenResult(planPass(output, [], next.calls, context), context) : output;
}

/** Refuses a picture that would be too large, be it the result or a stage on the way. */
export function checkOutputPixels({ width, height }: Picture, frames: number, limits: Limits): void {
  const pixels = width * height * frames;
  const what = frames > 1 ? `${frames} frames of ${width}x${height}` : `a ${width}x${height} image`;
  checkLimit(limits, 'maxOutputPixels', pixels, `The query makes ${what}, which is ${pixels} pixels`);
}

/** The largest picture that the steps make. Those that only crop or turn the input make nothing new. */
export function largestPicture(steps: readonly Step[], output: Picture): Picture {
  return steps
    .filter((step) => step.kind !== 'crop' && step.kind !== 'orient')
    .reduce(
      (largest, step) =>
        step.output.width * step.output.height > largest.width * largest.height ? step.output : largest,
      output,
    );
}
