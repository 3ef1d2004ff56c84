import { GREY_WEIGHTS, hasAlpha, isGrey, type Size } from '../../image/picture.js';
import { samplesOf, type Raster } from '../../image/raster.js';

/** The most cells along a side of the small copy, and the most pixels that are read along a side of a cell. */
const MAX_CELLS = 96;
const MAX_READS = 4;

// What draws the eye, against an edge of full contrast.
const EDGE_WEIGHT = 1;
const SATURATION_WEIGHT = 0.25;
const SKIN_WEIGHT = 0.6;

/** The hue of skin of any shade, as green and blue over red, and how far from it a colour still counts. */
const SKIN = { green: 0.73, blue: 0.6, reach: 0.2, darkest: 0.2 };

/** How much each cell of a small copy draws the eye, row by row. */
export interface Saliency extends Size {
  readonly scores: Float32Array;
}

/** Red, green and blue planes, with the frame laid over middle grey. */
function smallCopy(frame: Raster, { width, height }: Size): Float32Array[] {
  const { shape } = frame;
  const samples = samplesOf(frame);
  const full = shape.layout === 'float' ? 1 : 255;
  const reads = Math.min(MAX_READS, Math.ceil(Math.max(shape.width / width, shape.height / height)));
  const [alpha, colourStep] = [hasAlpha(shape), isGrey(shape) ? 0 : 1];
  const [red, green, blue] = [0, 1, 2].map(() => new Float32Array(width * height));
  const columns = new Int32Array(width * reads).map(
    (_, across) => Math.floor(((across + 0.5) * shape.width) / (width * reads)) * shape.channels,
  );
  const [unit, share, last] = [1 / full, 1 / reads ** 2, shape.channels - 1];
  for (let down = 0; down < height * reads; down++) {
    const row = Math.floor(((down + 0.5) * shape.height) / (height * reads)) * shape.width * shape.channels;
    for (let x = 0, cell = Math.floor(down / reads) * width; x < width; x++, cell++) {
      let reds = 0;
      let greens = 0;
      let blues = 0;
      let covered = 0;
      for (let read = x * reads; read < (x + 1) * reads; read++) {
        const at = row + columns[read];
        const opacity = alpha ? samples[at + last] * unit : 1;
        covered += opacity;
        reds += opacity * samples[at];
        greens += opacity * samples[at + colourStep];
        blues += opacity * samples[at + 2 * colourStep];
      }
      const behind = 0.5 * (reads - covered);
      red[cell] += (behind + reds * unit) * share;
      green[cell] += (behind + greens * unit) * share;
      blue[cell] += (behind + blues * unit) * share;
    }
  }
  return [red, green, blue];
}

/** `Math.hypot` is many times slower. */
const lengthOf = (x: number, y: number): number => Math.sqrt(x * x + y * y);

function meanOf(plane: Float32Array): number {
  let sum = 0;
  for (const value of plane) sum += value;
  return sum / plane.length;
}

function skinLikeness(red: number, green: number, blue: number): number {
  if (red < SKIN.darkest || blue > green) return 0;
  return Math.max(1 - lengthOf(green / red - SKIN.green, blue / red - SKIN.blue) / SKIN.reach, 0);
}

/** Scores edges, saturation and skin tones. A colour counts as far as it is unusual in the frame. */
export function saliencyOf(frame: Raster): Saliency {
  const reduction = Math.max(1, frame.shape.width / MAX_CELLS, frame.shape.height / MAX_CELLS);
  const [width, height] = [frame.shape.width, frame.shape.height].map((side) => Math.ceil(side / reduction));
  const [red, green, blue] = smallCopy(frame, { width, height });
  const grey = new Float32Array(width * height);
  for (let cell = 0; cell < grey.length; cell++)
    grey[cell] = GREY_WEIGHTS[0] * red[cell] + GREY_WEIGHTS[1] * green[cell] + GREY_WEIGHTS[2] * blue[cell];
  const [usualRed, usualBlue] = [meanOf(red) - meanOf(grey), meanOf(blue) - meanOf(grey)];
  const scores = new Float32Array(grey.length);
  for (let cell = 0; cell < grey.length; cell++) {
    const level = grey[cell];
    const x = cell % width;
    const y = (cell - x) / width;
    const across = grey[x > 0 ? cell - 1 : cell] + grey[x < width - 1 ? cell + 1 : cell];
    const down = grey[y > 0 ? cell - width : cell] + grey[y < height - 1 ? cell + width : cell];
    const edge = Math.abs(level - (across + down) / 4);
    const saturation =
      Math.max(red[cell], green[cell], blue[cell]) - Math.min(red[cell], green[cell], blue[cell]);
    const unusual = Math.min(4 * lengthOf(red[cell] - level - usualRed, blue[cell] - level - usualBlue), 1);
    const colour =
      SATURATION_WEIGHT * saturation + SKIN_WEIGHT * skinLikeness(red[cell], green[cell], blue[cell]);
    scores[cell] = EDGE_WEIGHT * edge + colour * unusual;
  }
  return { width, height, scores };
}
