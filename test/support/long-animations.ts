import { animationFile } from './animations.js';
import { transformed } from './engine.js';
import { paint, random } from './images.js';

export const FRAME = { width: 256, height: 256 };

/** An animation of grey noise, whose frames take about 90 kB each as a GIF. */
export async function animationOf(format, count) {
  const next = random(1);
  const noise = () => [...Array(3).fill(256 * next()), 255];
  const frames = Array.from({ length: count }, () => paint(FRAME.width, FRAME.height, 4, noise));
  const gif = await animationFile(frames, 'gif');
  return format === 'gif' ? gif : transformed(gif, `format=${format}&effort=0&lossless`);
}
