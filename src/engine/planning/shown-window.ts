import type { Orientation } from '../../image/orientation.js';
import { sameSize, type Region, type Size } from '../../image/picture.js';
import type { Step } from '../../operations/step.js';

/**
 * The part of the upright input that the steps show, in fractions of it. Nothing if they turn, flip or pad it.
 * `upright` is the orientation that they begin by applying.
 */
export function shownWindow(stored: Size, steps: readonly Step[], upright: Orientation): Region | undefined {
  let window: Region = { x: 0, y: 0, width: 1, height: 1 };
  let [input, awaited] = [stored, upright];
  for (const step of steps) {
    if (step.kind === 'crop' || step.kind === 'resample') {
      const { x, y, width, height } = step.kind === 'crop' ? step.region : step.window;
      window = {
        x: window.x + (x / input.width) * window.width,
        y: window.y + (y / input.height) * window.height,
        width: (width / input.width) * window.width,
        height: (height / input.height) * window.height,
      };
    } else if (step.kind === 'orient') {
      if (step.orientation !== awaited) return undefined;
      awaited = 1;
    } else if (!sameSize(step.output, input)) return undefined;
    input = step.output;
  }
  return window;
}
