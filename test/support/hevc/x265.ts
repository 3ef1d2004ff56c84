import { scene } from '../images.js';
import { ffmpeg, unitsOf } from './decoding.js';

/** A photo's stand-in, with a flat corner and a corner of sharp marks, so that an encoder has use for every tool. */
function subject(width, height) {
  const { data } = scene(width, height);
  for (let y = Math.ceil(height / 2); y < height; y++) {
    for (let x = 0; x < width; x++) {
      const at = 3 * (y * width + x);
      if (x > width / 2) data.fill(90 + (x + y) / 16, at, at + 3);
      else if (x < width / 4 && (x * x + 3 * y) % 11 < 3) data.set([250, 10, (37 * x) & 255], at);
    }
  }
  return data;
}

/** The NAL units of one picture from x265. `options` are its own, joined by colons. */
export function encodeWithX265({ width = 200, height = 136, format = 'yuv420p', options = 'crf=25' }) {
  const input = `-f rawvideo -pix_fmt rgb24 -s ${width}x${height} -i -`;
  const settings = `log-level=error:pools=1:frame-threads=1:${options}`;
  const output = `-pix_fmt ${format} -c:v libx265 -x265-params ${settings} -f hevc -`;
  return unitsOf(ffmpeg(subject(width, height), ...`${input} ${output}`.split(' ')));
}
