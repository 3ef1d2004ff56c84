import { flatten } from './colour/flatten.js';
import { crop } from './geometry/crop.js';
import { flip } from './geometry/flip.js';
import { resize } from './geometry/resize.js';
import { rotate } from './geometry/rotate.js';
import type { Operation } from './operation.js';

/** Every built-in operation, in the order in which they apply when given as parameters of their own. */
export const OPERATIONS: readonly Operation[] = [crop, rotate, flip, resize, flatten];
