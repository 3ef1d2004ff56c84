import { blurhash, thumbhash } from '../formats/placeholders/index.js';
import type { Format } from '../image/format.js';
import { intersect, WHITE, wholeOf, type Region, type Size } from '../image/picture.js';
import type { Raster } from '../image/raster.js';
import { findFaces } from '../operations/faces/detector.js';
import { scaleNeeded } from '../operations/faces/views.js';
import { scaleSize } from '../operations/geometry/fit.js';
import { resampleTo } from '../operations/steps/geometry.js';
import type { WritableFormat } from './catalog.js';
import { coloursOf, type Colours } from './main-colours.js';
import { withColour } from './opening/colour.js';
import { imageOfRasters, pictureOf, selectFrames, type InputImage } from './opening/input-image.js';
import { uprightSteps } from './planning/upright.js';
import { renderPass } from './running/render.js';
import type { JobSession } from './session.js';
import { encodeWithin } from './writing/encode.js';

/** What the first frame shows. */
export interface Content {
  colors: Colours;
  /** In pixels of the upright picture, the surest first. */
  faces: (Region & { score: number })[];
  blurhash: string;
  thumbhash: string;
}

/** The first frame, upright and in sRGB, with no more pixels than the search for faces can use. */
async function reducedCopy(opened: InputImage, session: JobSession): Promise<{ copy: Raster; whole: Size }> {
  const image = selectFrames(await withColour(opened, session, []), { first: 0, last: 0 }, session);
  const stored = pictureOf(image);
  const upright = uprightSteps(stored, image.header, { orient: true, profile: 'apply' });
  const whole = upright.at(-1)?.output ?? stored;
  const steps = [
    ...upright,
    ...resampleTo(whole, scaleSize(whole, Math.min(scaleNeeded(whole, 'thorough'), 1))),
  ];
  const pass = { steps, output: steps.at(-1)?.output ?? whole, unclamped: false };
  const [copy] = await renderPass(image, pass, session, 'bytes');
  return { copy, whole };
}

async function facesOf(copy: Raster, whole: Size, session: JobSession): Promise<Content['faces']> {
  const [faces] = await findFaces([copy], 'thorough', session);
  const [across, down] = [whole.width / copy.shape.width, whole.height / copy.shape.height];
  return faces.flatMap(({ x, y, width, height, score }) => {
    const box = {
      x: Math.round(x * across),
      y: Math.round(y * down),
      ...scaleSize({ width, height }, across, down),
    };
    const inside = intersect(box, wholeOf(whole));
    return inside ? [{ ...inside, score: Number(score.toFixed(2)) }] : [];
  });
}

/** Decodes an image once, at a reduced size, and describes it. */
export async function contentOf(image: InputImage, session: JobSession): Promise<Content> {
  const { copy, whole } = await reducedCopy(image, session);
  async function hash(format: Format): Promise<string> {
    const task = {
      image: imageOfRasters([copy], image.header),
      pass: { steps: [], output: copy.shape, unclamped: false },
      format: format as WritableFormat,
      context: { job: session, options: {}, metadata: { text: {} }, source: image.header },
      background: WHITE,
      session,
    };
    return Buffer.concat((await encodeWithin(task, Infinity)) ?? []).toString();
  }
  return {
    colors: coloursOf(copy),
    faces: await facesOf(copy, whole, session),
    blurhash: await hash(blurhash),
    thumbhash: await hash(thumbhash),
  };
}
