import type { Encoder, Encoding, WriteContext } from '../../image/format.js';
import type { Picture } from '../../image/picture.js';

/** Plans an encoding, at the quality that gives the picture the score that is wanted, if one is. */
export function planByLooks(encoder: Encoder, picture: Picture, context: WriteContext): Encoding {
  const { score, ...given } = context.options;
  if (score === undefined) return encoder.plan(picture, context);
  return encoder.plan(picture, { ...context, options: { ...encoder.looks?.(score), ...given } });
}
