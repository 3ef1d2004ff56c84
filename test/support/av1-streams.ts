// Small AV1 streams from the installed encoders.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { unitsIn, UnitType } from '../../src/formats/avif/read/av1/units.js';
import { samplesOfIvf, unitOf, withFile } from './av1-decoding.js';
import { CONTENTS } from './av1.js';

const PHOTO = new URL('../../samples/sample.jpg', import.meta.url).pathname;
const run = (program, options, input?) =>
  execFileSync(program, options, { input, stdio: 'pipe', maxBuffer: 2 ** 30 });

/** A photo that turns and slides, under a small copy that moves another way. */
const photoOptions = (width, height) => [
  ...['-loop', '1', '-i', PHOTO, '-filter_complex'],
  `[0]scale=${width + 120}:${height + 80},split[a][b];[a]rotate=n*0.01,crop=${width}:${height}:30+2*n:30:exact=1[c];` +
    '[b]scale=50:40[d];[c][d]overlay=5*n:10+3*n:format=yuv444',
];

/**
 * `content` is one of `CONTENTS`, which stands still, or else the photo. ffmpeg writes odd widths wrongly at over
 * 8 bits.
 */
function videoOf({ width, height, frames = 1, format = 'yuv420p', content }) {
  const pixels = content && CONTENTS[content](width, height, 3, 5).data;
  const raw = `-f rawvideo -pix_fmt rgb24 -s ${width}x${height} -i - -vf loop=-1:1`.split(' ');
  const output = `-frames:v ${frames} -pix_fmt ${format} -strict -1 -f yuv4mpegpipe -`.split(' ');
  return run('ffmpeg', ['-v', 'error', ...(content ? raw : photoOptions(width, height)), ...output], pixels);
}

/** The samples that `encoder` makes with its `options`: aom, or ffmpeg's name for another. */
export function encodeAv1(encoder, video, options = '') {
  const settings = options.split(' ').filter(Boolean);
  return withFile(videoOf(video), (path) => {
    const output = `${path}.ivf`;
    const depth = /p(1\d)/.exec(video.format)?.[1] ?? 8;
    const fixed =
      `-q --threads=1 --passes=1 --cpu-used=5 --end-usage=q --cq-level=30 --bit-depth=${depth} --ivf`.split(
        ' ',
      );
    if (encoder === 'aom') run('aomenc', [...fixed, ...settings, '-o', output, path]);
    else run('ffmpeg', ['-v', 'error', '-i', path, '-threads', '1', '-c:v', encoder, ...settings, output]);
    return samplesOfIvf(readFileSync(output));
  });
}

/**
 * One picture whose spatial layers are the frames of `samples`. Their sequence header has one operating point and
 * no timing.
 */
export function asLayers(samples) {
  const layers = ((2 ** samples.length - 1) << 8) | 1;
  const units = samples.flatMap((sample, layer) =>
    [...unitsIn(sample)].flatMap(([{ type }, body]) => {
      if (type === UnitType.frame) return [unitOf(type, body, layer)];
      if (type !== UnitType.sequenceHeader) return [];
      // operating_point_idc is the 12 bits after the first 12.
      return [unitOf(type, Buffer.of(body[0], body[1] | (layers >> 8), layers & 0xff, ...body.subarray(3)))];
    }),
  );
  return Buffer.concat(units);
}
