// What the seeds in files/ are made from: small valid files, by sharp, by our own encoders or by hand.
import { readdirSync, readFileSync } from 'node:fs';
import sharp from 'sharp';
import { transform } from '../dist/index.js';

export const [WIDTH, HEIGHT] = [21, 18];

export function picture(channels, shade = 0) {
  const data = Buffer.from(
    Array.from({ length: WIDTH * HEIGHT * channels }, (_, at) => (at % 67) * 3 + shade + ((at * at) % 5)),
  );
  const image = sharp(data, { raw: { width: WIDTH, height: HEIGHT, channels } });
  return channels < 3 ? image.toColourspace('b-w') : image;
}

export const tagged = () =>
  picture(3)
    .withMetadata({ orientation: 6 })
    .withIccProfile('p3')
    .withXmp('<dc:rights><rdf:li>Mine</rdf:li></dc:rights>');
export const all = (...images) => Promise.all(images.map((image) => image.toBuffer()));
export const ours = (input, ...queries) =>
  Promise.all(queries.map(async (query) => (await transform(input, query)).toBuffer()));
export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

export const [rgb, rgba] = await all(picture(3).png(), picture(4).png());
const frames = await all(...[0, 20, 40].map((shade) => picture(4, shade).png()));
export const animation = () => sharp(frames, { join: { animated: true } });
export const [gif] = await all(animation().gif({ colours: 8 }));

export const WAV = hex(
  '52494646 30000000 57415645 666d7420 10000000 0100 0200 401f0000 007d0000 0400 1000 64617461 0c000000 0100 0200 ff7f 0080 0000 0100',
);

/** Small files with this extension that between them use most of a video codec's tools. */
export const codedSeeds = (extension) =>
  readdirSync(new URL('coded', import.meta.url))
    .filter((name) => name.endsWith(extension))
    .sort()
    .map((name) => readFileSync(new URL(`coded/${name}`, import.meta.url)));
