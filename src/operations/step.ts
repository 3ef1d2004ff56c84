import type { Job } from '../image/job.js';
import type { Orientation } from '../image/orientation.js';
import type { Layout, Picture, Region, Shape } from '../image/picture.js';
import type { Plane } from '../image/planar.js';
import type { Raster } from '../image/raster.js';
import type { Frame, Strip, Strips } from '../image/strip.js';
import type { Workspace } from '../workspace/workspace.js';

/**
 * What an operation asks of the engine. Geometry and per-sample maps are only described, so that the
 * planner can reorder and fuse them and hand them to the decoder; anything else brings its own code.
 */
export type Step = CropStep | OrientStep | ResampleStep | SampleStep | PixelStep | MeasureStep;

interface StepBase {
  readonly output: Picture;
  /** Makes the whole recipe give what unclamped floats would give. */
  readonly unclamped?: boolean;
  /** Promises that every output sample is 0 or full. Otherwise a depth of 1 becomes 8. */
  readonly bilevel?: boolean;
}

export interface CropStep extends StepBase {
  readonly kind: 'crop';
  /** Whole pixels, inside the input. */
  readonly region: Region;
}

export interface OrientStep extends StepBase {
  readonly kind: 'orient';
  readonly orientation: Orientation;
}

export interface Filter {
  /** Equal for filters that give equal weights. */
  readonly key: string;
  /** The distance beyond which the weight is 0. */
  readonly support: number;
  weight(distance: number): number;
  /** Whether it leaves an axis of unchanged length as it is. */
  readonly interpolates: boolean;
  /** Whether it falls to 0 at its edge, so that mirroring before or after it gives the same result. */
  readonly continuous: boolean;
}

export interface ResampleStep extends StepBase {
  readonly kind: 'resample';
  /** The part of the input that becomes the output; it may be fractional. Taps reach beyond it. */
  readonly window: Region;
  readonly filter: Filter;
  /** Widens the filter by this factor. */
  readonly spread: number;
  /** Whether a decoder may do part of the reduction in its own way. */
  readonly approximate: boolean;
}

export interface SampleStep extends StepBase {
  readonly kind: 'samples';
  /** A pure function of one sample on the scale 0..1. It is called for every channel, alpha too. */
  readonly map: (value: number, channel: number) => number;
}

export interface PixelStep extends StepBase {
  readonly kind: 'pixels';
  /** What it can work on. With `float` among them it works on every image at full precision. */
  readonly layouts: readonly Layout[];
  /** The same work as a finite function of one sample, if it is that. A resize of bytes after it then uses a table. */
  readonly map?: SampleStep['map'];
  /**
   * The same work on one plane with square samples, if it is linear and alike for all channels. From YCbCr to
   * YCbCr, the picture then needs no conversion.
   */
  readonly onPlane?: (plane: Plane) => PlaneStage;
  /** The same work where it changes with time. It is used in place of `build`, and keeps the shape. */
  readonly animate?: (shape: Shape) => AnimationStage;
  /** Whether `build` takes a `scale`. A drawing can then be drawn larger before this step, and not enlarged after it. */
  readonly scalable?: boolean;
  /** For a filter: whether it leaves the range 0..1 on purpose, or only as it rings beside an edge. */
  readonly excess?: 'meant' | 'overshoot';
  /** Pure. `input` and `output` have the same layout, one of `layouts`. Both are `scale` times the planned size. */
  build(input: Shape, output: Shape, scale?: number): Stage;
}

/**
 * For work that must see the whole image before it knows what to do. All frames are held in memory, and
 * planning goes on from the steps that `decide` returns. They last as long as the job. It is an operation's last
 * step; `output` is its input.
 */
export interface MeasureStep extends StepBase {
  readonly kind: 'measure';
  /** Whether it looks for the extreme samples. The overshoot of the filters before it is then clipped. */
  readonly seeksExtremes?: boolean;
  decide(frames: readonly Raster[], job: Job): readonly Step[] | Promise<readonly Step[]>;
}

/** Turns one frame's strips into the next stage's. It is called once for each frame. */
export type FrameFilter = (strips: Strips) => Strips;

export interface Stage {
  /** The bytes that `start` allocates. */
  readonly memory: number;
  /** Allocates, once for the whole job. */
  start(workspace: Workspace, job: Job): FrameFilter | Promise<FrameFilter>;
}

/** A stage that knows the time, and may make several frames of one. */
export interface AnimationStage {
  /** The bytes that `frames` allocates. */
  readonly memory: number;
  frames(input: AsyncIterable<Frame>, workspace: Workspace, job: Job): AsyncIterable<Frame>;
}

/** Takes source rows one at a time, and gives each output row as soon as it can be made. */
export interface RowFilter {
  /** Takes row `row` of the strip. All output that is `ready` must be taken before the next row. */
  accept(strip: Strip, row: number): void;
  readonly ready: boolean;
  emit(to: number): void;
}

export interface PlaneStage {
  /** The bytes that `start` allocates. */
  readonly memory: number;
  /** The most rows by which its output trails its input. */
  readonly lag: number;
  start(workspace: Workspace): RowFilter;
}
