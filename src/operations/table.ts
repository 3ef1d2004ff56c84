import { alpha } from './colour/alpha.js';
import { ascii } from './colour/ascii.js';
import { assume, colorspace } from './colour/colorspace.js';
import { flatten } from './colour/flatten.js';
import { gray } from './colour/gray.js';
import { redact } from './faces/redact.js';
import { blur } from './filters/blur.js';
import { pixelate } from './filters/pixelate.js';
import { sharpen } from './filters/sharpen.js';
import { convolve } from './filters/weights.js';
import { crop } from './geometry/crop.js';
import { flip } from './geometry/flip.js';
import { border, pad } from './geometry/pad.js';
import { resize } from './geometry/resize.js';
import { rotate } from './geometry/rotate.js';
import { round } from './geometry/round.js';
import { trim } from './geometry/trim.js';
import type { Operation } from './operation.js';
import { text } from './text/index.js';
import { brightness, contrast, gamma, invert, saturation } from './tone/adjust.js';
import { curve } from './tone/curve.js';
import { dither } from './tone/dither.js';
import { hue, tint } from './tone/hue.js';
import { clip, normalize, wraparound } from './tone/range.js';
import { threshold } from './tone/threshold.js';
import { composite } from './two-images/composite.js';
import { substitute } from './two-images/substitute.js';

/** The built-in operations under the headings of the reference. */
export const FAMILIES: Readonly<Record<string, readonly Operation[]>> = {
  Geometry: [crop, trim, rotate, flip, resize, pad, border, round],
  Filters: [redact, blur, sharpen, convolve, pixelate],
  Tone: [
    curve,
    brightness,
    contrast,
    saturation,
    hue,
    tint,
    gamma,
    invert,
    threshold,
    dither,
    clip,
    normalize,
    wraparound,
  ],
  Colour: [gray, colorspace, assume, alpha, flatten, ascii],
  'Two images': [composite, substitute],
  Text: [text],
};

/** Every built-in operation, in the order in which they apply when given as parameters of their own. */
export const OPERATIONS: readonly Operation[] = Object.values(FAMILIES).flat();
