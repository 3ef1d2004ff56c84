import type { Step } from '../../operations/step.js';
import { FILTERS } from '../../operations/steps/filters.js';
import { FLOAT_NOISE } from '../../operations/tone/level.js';
import { clipped } from '../../operations/tone/range.js';

/** A map is tried at every 8-bit level, and at three places between each two. */
const PROBES = 4 * 255;

const overshoots = (step: Step): boolean =>
  step.kind === 'resample' || (step.kind === 'pixels' && step.excess === 'overshoot');

/** Whether the step may be meant to take samples out of 0..1. */
function leavesRange(step: Step): boolean {
  if (step.output.space) return true;
  // With weights of the user's own, as in dmtools, the ringing is what `normalize` is there to show.
  if (step.kind === 'resample') return !Object.values(FILTERS).includes(step.filter);
  if (step.kind !== 'samples' && step.kind !== 'pixels') return false;
  if (!step.map) return step.unclamped === true || (step.kind === 'pixels' && step.excess === 'meant');
  for (let channel = 0; channel < step.output.channels; channel++) {
    for (let probe = 0; probe <= PROBES; probe++) {
      const value = step.map(probe / PROBES, channel);
      if (value < -FLOAT_NOISE || value > 1 + FLOAT_NOISE) return true;
    }
  }
  return false;
}

/**
 * Clips the samples after each filter that rings, as writing a file would. That ends at the first step, here or
 * among the `earlier` ones, that leaves the range on purpose.
 */
export function withoutOvershoot(steps: readonly Step[], earlier: readonly Step[]): readonly Step[] {
  if (!steps.some(overshoots) || earlier.some(leavesRange)) return steps;
  const end = steps.findIndex(leavesRange);
  return steps.flatMap((step, index) =>
    overshoots(step) && (end < 0 || index < end) ? [step, clipped(step.output)] : [step],
  );
}
