/** From black to white, as light characters on a dark ground. */
const RAMP = '   -~:;=!*#$@';

/** The character that stands for a grey on the scale 0..1. */
export function asciiCharacter(grey: number): string {
  return RAMP[grey > 0 ? Math.round((RAMP.length - 1) * Math.min(grey, 1)) : 0];
}
