import type { Format } from '../../image/format.js';
import { ScanlineError, quote } from '../../image/errors.js';
import {
  channelsFor,
  hasAlpha,
  isGrey,
  type Layout,
  type Picture,
  type Shape,
  type Size,
} from '../../image/picture.js';
import type { Raster } from '../../image/raster.js';
import type { PlanContext, SecondImage } from '../../operations/operation.js';
import type { Step } from '../../operations/step.js';
import { withColour } from './colour.js';
import { uprightSteps } from '../planning/upright.js';
import { renderPass } from '../running/render.js';
import type { Recipe } from '../recipe.js';
import type { JobSession } from '../session.js';
import { openInputImage, pictureOf, selectFrames, type InputImage } from './input-image.js';

export interface NamedImage extends SecondImage {
  readonly format: Format;
}

/** With several inputs, an error about an image must say which. */
async function naming<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof ScanlineError) || !['corrupt_image', 'unsupported_format'].includes(error.code))
      throw error;
    throw new ScanlineError(error.code, `In the input ${quote(name)}: ${error.message}`, { cause: error });
  }
}

async function openNamed(
  name: string,
  session: JobSession,
  profile?: Recipe['profile'],
): Promise<InputImage & { format: Format }> {
  return withColour(await openInputImage(session.openInput(name), session), session, [], profile);
}

/** Reads the header of a named input, and leaves its pixels for when they are wanted. */
export function openSecondImage(
  name: string,
  session: JobSession,
  profile?: Recipe['profile'],
): Promise<NamedImage> {
  return naming(name, async () => {
    const unread = [await openNamed(name, session, profile)];
    const { header, format } = unread[0];
    const stored = pictureOf(unread[0]);
    const upright = uprightSteps(stored, header, { orient: true, profile: profile ?? 'apply' });
    const picture: Picture = upright.at(-1)?.output ?? stored;
    const renderTo = (last: number, steps: readonly Step[], layout: Layout): Promise<Raster[]> =>
      naming(name, async () => {
        const pass = {
          steps: [...upright, ...steps],
          output: steps.at(-1)?.output ?? picture,
          unclamped: steps.some((step) => step.unclamped),
        };
        const image = unread.pop() ?? (await openNamed(name, session, profile));
        return renderPass(selectFrames(image, { first: 0, last }, session), pass, session, layout);
      });
    return {
      picture,
      format,
      render: async (steps, layout) => (await renderTo(0, steps, layout))[0],
      animation: header.animated
        ? { loop: header.loop ?? 0, render: (steps, layout) => renderTo(Infinity, steps, layout) }
        : undefined,
    };
  });
}

export async function openSecondImages(
  names: readonly string[],
  session: JobSession,
  profile?: Recipe['profile'],
): Promise<NamedImage[]> {
  const images: NamedImage[] = [];
  for (const name of names) images.push(await openSecondImage(name, session, profile));
  return images;
}

/** A shape of that size whose channels and depth hold every one of the images. */
export function commonShape(images: readonly SecondImage[], { width, height }: Size): Shape {
  const pictures = images.map(({ picture }) => picture);
  const deep = pictures.some(({ depth }) => depth === 16);
  const channels = channelsFor(!pictures.every(isGrey), pictures.some(hasAlpha));
  return { width, height, channels, depth: deep ? 16 : 8, layout: deep ? 'float' : 'bytes' };
}

/** Opens the images that a recipe's operations name, for them to look up as they plan. */
export async function openNamedImages(recipe: Recipe, session: JobSession): Promise<PlanContext['image']> {
  const names = recipe.inputs.filter((name) => name !== recipe.options.audio);
  const images = await openSecondImages(names, session, recipe.profile);
  return (name) => {
    if (names.includes(name)) return images[names.indexOf(name)];
    throw new Error(`The input ${name} was not declared with imageArgument().`);
  };
}
