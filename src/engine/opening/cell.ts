import { createHeader } from '../../image/header.js';
import type { Colour, Picture, Shape } from '../../image/picture.js';
import type { Raster } from '../../image/raster.js';
import { fitSize, type Fit } from '../../operations/geometry/fit.js';
import { CENTER, place, type Anchor } from '../../operations/geometry/gravity.js';
import { cover } from '../../operations/geometry/resize.js';
import type { SecondImage } from '../../operations/operation.js';
import type { Step } from '../../operations/step.js';
import { withChannels } from '../../operations/steps/channels.js';
import { extendTo } from '../../operations/steps/extend.js';
import { resampleTo } from '../../operations/steps/geometry.js';
import { inSequence } from '../../operations/steps/sequence.js';
import { renderPass } from '../running/render.js';
import type { JobSession } from '../session.js';
import { imageOfRasters } from './input-image.js';

export interface Fitting {
  readonly fit?: Fit;
  readonly gravity?: Anchor;
}

/** `outside` would overflow the cell, so it is cropped as `cover` is. */
function scaledFor(picture: Picture, cell: Shape, { fit = 'contain', gravity = CENTER }: Fitting): Step[] {
  const scaled = fitSize(picture, cell, fit, fit !== 'inside');
  if (fit !== 'cover' && fit !== 'outside') return resampleTo(picture, scaled);
  return cover(picture, scaled, cell, gravity, (from, size, window) => resampleTo(from, size, { window }));
}

/** The image fitted into `cell` on `colour`, which the cell's channels must be able to hold. */
export async function renderCell(
  image: SecondImage,
  cell: Shape,
  colour: Colour,
  fitting: Fitting,
  session: JobSession,
): Promise<Raster> {
  const gravity = typeof fitting.gravity === 'object' ? fitting.gravity : CENTER;
  const filling = (input: Picture, steps: readonly Step[]): Step[] =>
    inSequence(
      input,
      () => steps,
      (scaled) => withChannels(scaled, cell.channels),
      (scaled) => extendTo(scaled, { ...cell, ...place(scaled, cell, gravity) }, colour),
    );
  const steps = scaledFor(image.picture, cell, fitting);
  const last = steps.at(-1);
  if (last?.kind !== 'measure') return image.render(filling(image.picture, steps), cell.layout);

  const whole = await image.render(steps.slice(0, -1), cell.layout);
  const rest = filling(last.output, await last.decide([whole], session));
  const { width, height, channels, depth } = whole.shape;
  const held = imageOfRasters([whole], createHeader({ width, height, channels, bitDepth: depth }));
  const [raster] = await renderPass(
    held,
    { steps: rest, output: cell, unclamped: false },
    session,
    cell.layout,
  );
  session.release(whole.data.length);
  return raster;
}
