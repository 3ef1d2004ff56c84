import type { JobSession } from '../session.js';
import { planOutput, type OutputPlan, type OutputRequest } from './output.js';

/** The formats whose frames are played in time. Those of the others are pages. */
const PLAYED = ['gif', 'webp', 'png', 'mp4'];

/** An animated PNG of a photo would be huge, and an MP4 of a still lasts as long as its sound. */
const FOR_STILLS = ['gif', 'webp'];

/** As `planOutput`, and lets animated second images move where the result can. */
export function planTimedOutput(request: OutputRequest, session: JobSession): OutputPlan {
  const { recipe, image, namedImage } = request;
  const { header } = image;
  const output = planOutput(request, session);
  const moving = recipe.inputs
    .filter((name) => name !== recipe.options.audio)
    .map((name) => namedImage(name).animation)
    .find(Boolean);
  if (!moving) return output;

  const { name } = output.format;
  if (header.animated) {
    const timing = header.exactDelays ? 'exact' : 'played';
    return output.animation && PLAYED.includes(name)
      ? { ...output, context: { ...output.context, timing } }
      : output;
  }
  if (recipe.frames || recipe.staysStill) return output;
  if (recipe.format === 'auto' || recipe.maxBytes !== undefined || !FOR_STILLS.includes(name)) {
    session.warn('animation-dropped');
    return output;
  }
  const animated = { ...image, header: { ...header, animated: true, loop: moving.loop } };
  const { context, ...plan } = planOutput({ ...request, image: animated }, session);
  return { ...plan, frames: output.frames, context: { ...context, timing: 'overlay' } };
}
