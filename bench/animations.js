// How close an animation is to another, moment by moment, so that merged frames make no difference.
import sharp from 'sharp';

/** Browsers stretch the shortest delays. */
const shownFor = (delay = 0) => (delay <= 10 ? 100 : delay);

/** The frames of a file as RGB on white, each with the time at which it ends. With `width`, sharp resizes them. */
export async function framesOf(file, width) {
  const { pages = 1, delay = [] } = await sharp(file).metadata();
  const { data, info } = await sharp(file, { animated: true })
    .resize(width)
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const flat = await sharp(data, { raw: { ...info, premultiplied: false } })
    .flatten({ background: 'white' })
    .raw()
    .toBuffer();
  const bytes = flat.length / pages;
  let end = 0;
  return Array.from({ length: pages }, (_, page) => ({
    data: flat.subarray(page * bytes, (page + 1) * bytes),
    width: info.width,
    height: info.height / pages,
    end: (end += shownFor(delay[page])),
  }));
}

/** Each of the `original` frames with the one of `result` that shows as it ends. */
export const pairsOf = (original, result) =>
  original.map((frame) => [frame, result.find(({ end }) => end >= frame.end) ?? result.at(-1)]);

/** In dB, over the whole time. */
export function psnrOver(original, result) {
  let [sum, start] = [0, 0];
  for (const [{ data, end }, other] of pairsOf(original, result)) {
    let squares = 0;
    for (let at = 0; at < data.length; at++) squares += (data[at] - other.data[at]) ** 2;
    sum += (squares / data.length) * (end - start);
    start = end;
  }
  return 10 * Math.log10((255 ** 2 * start) / sum);
}
