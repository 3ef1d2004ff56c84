import { cannotApply } from '../../image/errors.js';
import { intersect, wholeOf } from '../../image/picture.js';
import { numberArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import { cropTo } from '../steps/geometry.js';
import { inwards, place, smartGravityArgument } from './gravity.js';
import { anchoredRegion, regionArguments } from './region.js';
import { MAX_SIDE } from './resize.js';
import { smartCrop } from './smart-crop.js';

export const crop = defineOperation({
  name: 'crop',
  summary: 'Keeps a region of the upright image.',
  example: '0.25,0.25,0.5,0.5,relative=true',
  args: {
    x: numberArgument(-MAX_SIDE, MAX_SIDE).describe('From the left edge.'),
    y: numberArgument(-MAX_SIDE, MAX_SIDE).describe('From the top edge.'),
    w: numberArgument(0, MAX_SIDE).describe('The width.'),
    h: numberArgument(0, MAX_SIDE).describe('The height.'),
    ...regionArguments,
    gravity: smartGravityArgument()
      .optional()
      .describe(
        'Places a window of that size as for resize, and keeps it inside the image. x and y then move it inwards.',
      ),
  },
  plan(input, { x, y, w, h, relative, anchor, gravity }) {
    const [across, down] = relative ? [input.width, input.height] : [1, 1];
    const wanted = anchoredRegion(
      x * across,
      y * down,
      { width: w * across, height: h * down },
      gravity ? 'top_left' : anchor,
    );
    const region = intersect(gravity ? wholeOf(wanted) : wanted, wholeOf(input));
    if (region && typeof gravity === 'string') return smartCrop(input, region, gravity);
    if (region && typeof gravity === 'object') {
      const start = place(region, input, gravity, Math.ceil);
      const moved = (axis: 'x' | 'y', room: number): number =>
        Math.max(0, Math.min(room, start[axis] + inwards(wanted[axis], gravity, axis)));
      return cropTo(input, {
        ...region,
        x: moved('x', input.width - region.width),
        y: moved('y', input.height - region.height),
      });
    }
    if (region) return cropTo(input, region);
    throw cannotApply(
      `crop: the ${wanted.width}x${wanted.height} region at ${wanted.x},${wanted.y} holds no pixel of the ${input.width}x${input.height} image.`,
    );
  },
});
