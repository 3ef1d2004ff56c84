import type { z } from 'zod';
import type { Colour, Layout, Picture, Size } from '../image/picture.js';
import type { Raster } from '../image/raster.js';
import type { Step } from './step.js';

/** Schemas that read an argument's text. Their order is the order of positional arguments. */
export type ArgumentSchemas = Readonly<Record<string, z.ZodType>>;

export type ArgumentsOf<Schemas extends ArgumentSchemas> = z.output<z.ZodObject<Schemas>>;

/** Another image of the request, named by an `imageArgument`. */
export interface SecondImage {
  /** Upright and in sRGB. */
  readonly picture: Picture;
  /** Decodes its first frame and puts it through `steps`, which start from `picture`. Call it while running. */
  render(steps: readonly Step[], layout: Layout): Promise<Raster>;
  /** Present if it is animated. `loop` as in `Header`. */
  readonly animation?: {
    readonly loop: number;
    /** As `render`, for all frames. */
    render(steps: readonly Step[], layout: Layout): Promise<Raster[]>;
  };
}

/**
 * Where an animated result's time comes from: the input's delays as browsers play them, those delays exactly, or
 * the second image that is laid on a still input.
 */
export type Timing = 'played' | 'exact' | 'overlay';

export interface PlanContext {
  /** The query's `bg`, or else transparent if the output format has alpha and white if not. */
  readonly background: Colour;
  /** Whether the input is a drawing, which loses nothing when enlarged. */
  readonly vector: boolean;
  /** The drawing's size before rounding. */
  readonly exactSize?: Size;
  /** Present if the result is an animation, in which a second image may move too. */
  readonly timing?: Timing;
  image(name: string): SecondImage;
}

export interface Operation<Schemas extends ArgumentSchemas = ArgumentSchemas> {
  /** In lower case. It is also a query parameter, so it must differ from all of those. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /** One sentence, for the reference. */
  readonly summary: string;
  readonly args: Schemas;
  /** Arguments that show it off, such as `3,radius=8`. Needed if some argument is required. */
  readonly example?: string;
  /** Fills in positional arguments that follow from those given. A named argument still overrides them. */
  shorthand?(given: readonly string[]): readonly string[];
  /** Says what is wrong with a combination of arguments, before any image is read. */
  check?(args: ArgumentsOf<Schemas>): string | undefined;
  /** Pure. Gives the steps in order, or none. Throws `cannotApply` if the picture does not suit. */
  plan(input: Picture, args: ArgumentsOf<Schemas>, context: PlanContext): Step | readonly Step[];
}

/** Declares an operation. The built-in ones and those of plugins are written the same way. */
export function defineOperation<Schemas extends ArgumentSchemas>(
  operation: Operation<Schemas>,
): Operation<Schemas> {
  return operation;
}
