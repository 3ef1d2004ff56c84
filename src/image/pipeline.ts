import type { Workspace } from '../workspace/workspace.js';
import type { Shape } from './picture.js';
import type { Bands, PlanarShape } from './planar.js';
import type { Frame } from './strip.js';

// A pipeline is a decoder with any number of stages behind it. Nothing runs until it is pulled.

export interface StripPipeline {
  readonly shape: Shape;
  /** The most bytes that it holds at once, inside the workspace and outside. */
  readonly memory: number;
  /**
   * Each frame's strips are read to their end before the next frame is asked for, and later frames may
   * never be. Allocate once, not for each frame.
   */
  frames(workspace: Workspace): AsyncIterable<Frame>;
}

export interface BandPipeline {
  readonly shape: PlanarShape;
  readonly memory: number;
  bands(workspace: Workspace): Bands;
}
