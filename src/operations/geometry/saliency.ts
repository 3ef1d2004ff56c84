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
  const planes = [0, 1, 2].map(() => new Float32Array(width * height));
  for (let down = 0; down < height * reads; down++) {
    const y = Math.floor(((down + 0.5) * shape.height) / (height * reads));
    for (let across = 0; across < width * reads; across++) {
      const at =
        (y * shape.width + Math.floor(((across + 0.5) * shape.width) / (width * reads))) * shape.channels;
      const opacity = alpha ? samples[at + shape.channels - 1] / full : 1;
      const cell = Math.floor(down / reads) * width + Math.floor(across / reads);
      for (let channel = 0; channel < 3; channel++) {
        planes[channel][cell] +=
          (0.5 + (samples[at + channel * colourStep] / full - 0.5) * opacity) / (reads * reads);
      }
    }
  }
  return planes;
}

function skinLikeness(red: number, green: number, blue: number): number {
  if (red < SKIN.darkest || blue > green) return 0;
  return Math.max(1 - Math.hypot(green / red - SKIN.green, blue / red - SKIN.blue) / SKIN.reach, 0);
}

/** Scores edges, saturation and skin tones. A colour counts as far as it is unusual in the frame. */
export function saliencyOf(frame: Raster): Saliency {
  const reduction = Math.max(1, frame.shape.width / MAX_CELLS, frame.shape.height / MAX_CELLS);
  const [width, height] = [frame.shape.width, frame.shape.height].map((side) => Math.ceil(side / reduction));
  const [red, green, blue] = smallCopy(frame, { width, height });
  const grey = red.map(
    (_, cell) => GREY_WEIGHTS[0] * red[cell] + GREY_WEIGHTS[1] * green[cell] + GREY_WEIGHTS[2] * blue[cell],
  );
  const meanOf = (plane: Float32Array): number => plane.reduce((sum, value) => sum + value) / plane.length;
  const [usualRed, usualBlue] = [meanOf(red) - meanOf(grey), meanOf(blue) - meanOf(grey)];
  const scores = grey.map((level, cell) => {
    const [x, y] = [cell % width, Math.floor(cell / width)];
    const across = grey[x > 0 ? cell - 1 : cell] + grey[x < width - 1 ? cell + 1 : cell];
    const down = grey[y > 0 ? cell - width : cell] + grey[y < height - 1 ? cell + width : cell];
    const edge = Math.abs(level - (across + down) / 4);
    const saturation =
      Math.max(red[cell], green[cell], blue[cell]) - Math.min(red[cell], green[cell], blue[cell]);
    const unusual = Math.min(4 * Math.hypot(red[cell] - level - usualRed, blue[cell] - level - usualBlue), 1);
    const colour =
      SATURATION_WEIGHT * saturation + SKIN_WEIGHT * skinLikeness(red[cell], green[cell], blue[cell]);
    return EDGE_WEIGHT * edge + colour * unusual;
  });
  return { width, height, scores };
}
