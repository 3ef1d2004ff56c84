import type { Job } from '../../image/job.js';
import { sameSize, type Picture, type Region, type Size } from '../../image/picture.js';
import type { Raster } from '../../image/raster.js';
import { measureInSrgb } from '../colour/working-space.js';
import { faceWindow } from '../faces/window.js';
import type { Step } from '../step.js';
import { cropTo } from '../steps/geometry.js';
import type { Finder } from './gravity.js';
import { saliencyOf, type Saliency } from './saliency.js';

/** An animation is judged by this many of its frames, evenly spaced. */
const MAX_FRAMES = 8;

/** The places tried on either side of the centre. */
const PLACES = 64;

/** What a cell at the crop's edge is worth, against 1 in its middle. */
const EDGE_WORTH = 0.4;

/** The share of its worth that a crop loses by lying at the very end, so that the centre wins a close call. */
const OFF_CENTRE_COST = 0.1;

/** Heads and summits are at the top of their subjects, so the lowest row counts this much less than the highest. */
const DEPTH_COST = 0.4;

/** Where a window lies on an axis, as shares of its length. */
type Span = readonly [start: number, end: number];

/** The scores of each column, or of each row, summed over a span of the other axis. */
function profileOf(maps: readonly Saliency[], axis: keyof Size, [start, end]: Span): Float32Array {
  const profile = new Float32Array(maps[0][axis]);
  for (const { width, height, scores } of maps) {
    const length = axis === 'width' ? height : width;
    const [along, aside] = axis === 'width' ? [1, width] : [width, 1];
    for (let other = Math.floor(start * length); other < Math.min(Math.ceil(end * length), length); other++) {
      for (let cell = 0; cell < profile.length; cell++) profile[cell] += scores[other * aside + cell * along];
    }
  }
  return axis === 'width'
    ? profile
    : profile.map((score, row) => score * (1 - (DEPTH_COST * row) / profile.length));
}

/** Where a crop that keeps the share `kept` of a profile goes: 0 is its start and 1 its end. */
function bestPlace(profile: Float32Array, kept: number): number {
  const length = Math.max(kept * profile.length, 1);
  const worthAt = (place: number): number => {
    const middle = place * (profile.length - length) + length / 2;
    let worth = 0;
    for (let cell = 0; cell < profile.length; cell++) {
      const distance = Math.abs(cell + 0.5 - middle);
      const inside = Math.min(Math.max(length / 2 + 0.5 - distance, 0), 1);
      const outwards = Math.min((2 * distance) / length, 1);
      worth += profile[cell] * inside * (1 - (1 - EDGE_WORTH) * outwards * outwards);
    }
    return worth * (1 - OFF_CENTRE_COST * (2 * place - 1) ** 2);
  };
  let [best, bestWorth] = [0.5, worthAt(0.5)];
  for (let step = 0; step <= 2 * PLACES; step++) {
    const worth = worthAt(step / (2 * PLACES));
    if (worth > bestWorth) [best, bestWorth] = [step / (2 * PLACES), worth];
  }
  return best;
}

/** Some of an animation's frames, to judge it by. */
function framesToJudge(frames: readonly Raster[]): Raster[] {
  const spacing = Math.ceil(frames.length / MAX_FRAMES);
  return frames.filter((_, index) => index % spacing === 0);
}

/** The region of `size` that draws the eye most. */
function smartWindow(frames: readonly Raster[], { width, height }: Size): Region {
  const [whole, size] = [frames[0].shape, { width, height }];
  const maps = frames.map(saliencyOf);
  const offset = (axis: keyof Size, span: Span): number => {
    const room = whole[axis] - size[axis];
    return room && Math.round(room * bestPlace(profileOf(maps, axis, span), size[axis] / whole[axis]));
  };
  const spanAt = (axis: keyof Size, start: number): Span => [
    start / whole[axis],
    (start + size[axis]) / whole[axis],
  ];
  // Each axis is judged within the other's choice, or two subjects could leave the window between them.
  const left = offset('width', [0, 1]);
  const y = offset('height', spanAt('width', left));
  return { ...size, x: height === whole.height ? left : offset('width', spanAt('height', y)), y };
}

/** The region of `size` to keep of all frames. Without faces, `face` is `smart`. */
export async function findWindow(
  frames: readonly Raster[],
  size: Size,
  finder: Finder,
  job: Job,
): Promise<Region> {
  const judged = framesToJudge(frames);
  const faces =
    finder === 'face'
      ? (await (await import('../faces/detector.js')).findFaces(judged, 'quick', job)).flat()
      : [];
  return faces.length > 0 ? faceWindow(faces, frames[0].shape, size) : smartWindow(judged, size);
}

/** Keeps the region of `size` that `finder` picks: the same one in every frame. */
export function smartCrop(input: Picture, size: Size, finder: Finder): Step[] {
  if (sameSize(input, size)) return [];
  return measureInSrgb(input, async (picture, frames, job) =>
    cropTo(picture, await findWindow(frames, size, finder, job)),
  );
}
