import type { Size } from '../../../../image/picture.js';
import { strideFor } from '../../../../image/strip.js';
import { alphaMemory } from '../lossless/memory.js';
import { lossyMemory } from '../lossy/memory.js';

/** Both encoders, and three canvases: what is shown, what is to be shown, and their difference. */
export const animationMemory = (size: Size): number =>
  alphaMemory(size) + lossyMemory(size) + 3 * strideFor(4 * size.width) * size.height;
