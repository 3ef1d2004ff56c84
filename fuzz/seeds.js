// Small valid files of every kind that we read, made by sharp, by our own encoders or by hand.
import sharp from 'sharp';
import { transform } from '../dist/index.js';

const [WIDTH, HEIGHT] = [21, 18];

function picture(channels, shade = 0) {
  const data = Buffer.from(
    Array.from({ length: WIDTH * HEIGHT * channels }, (_, at) => (at % 67) * 3 + shade + ((at * at) % 5)),
  );
  const image = sharp(data, { raw: { width: WIDTH, height: HEIGHT, channels } });
  return channels < 3 ? image.toColourspace('b-w') : image;
}

const tagged = () =>
  picture(3)
    .withMetadata({ orientation: 6 })
    .withIccProfile('p3')
    .withXmp('<dc:rights><rdf:li>Mine</rdf:li></dc:rights>');
const all = (...images) => Promise.all(images.map((image) => image.toBuffer()));
const ours = (input, ...queries) =>
  Promise.all(queries.map(async (query) => (await transform(input, query)).toBuffer()));
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

export const [rgb, rgba] = await all(picture(3).png(), picture(4).png());
const frames = await all(...[0, 20, 40].map((shade) => picture(4, shade).png()));
const animation = () => sharp(frames, { join: { animated: true } });
const [gif] = await all(animation().gif({ colours: 8 }));

/** Each 8x8 MCU of a grey file is its own restart interval. */
async function withRestarts() {
  const file = await picture(1).resize(8, 8).jpeg().toBuffer();
  const scan = file.indexOf('\xff\xda', 0, 'latin1');
  const data = file.subarray(scan + 10, -2);
  file.writeUInt16BE(24, file.indexOf('\xff\xc0', 0, 'latin1') + 5);
  return Buffer.concat([
    file.subarray(0, scan),
    hex('ffdd 0004 0001'),
    file.subarray(scan, -2),
    hex('ffd0'),
    data,
    hex('ffd1'),
    data,
    hex('ffd9'),
  ]);
}

function icon(entry) {
  const head = hex('0000 0100 0100 1512 0000 0100 2000 00000000 16000000');
  head.writeUInt32LE(entry.length, 14);
  return Buffer.concat([head, entry]);
}

const bitmaps = await ours(rgba, 'format=bmp', 'format=bmp&flatten');
const iconBitmap = Buffer.concat([bitmaps[1].subarray(14), Buffer.alloc(4 * HEIGHT)]);
iconBitmap.writeInt32LE(2 * HEIGHT, 8);

/** A 4x2 bitmap with two colours, in runs of 8-bit or 4-bit indices. */
const runs = (bits, compression) =>
  hex(
    `424d 4e000000 00000000 3e000000 28000000 04000000 02000000 0100 ${bits}00 ${compression}000000 10000000 00000000 00000000 02000000 00000000 00000000 ffffff00 0401 0000 0002 0100 0003 010001 00 0001`,
  );

export const SEEDS = {
  jpeg: [
    ...(await all(
      picture(3).jpeg(),
      picture(1).jpeg(),
      picture(3).jpeg({ progressive: true }),
      picture(3).jpeg({ mozjpeg: true, chromaSubsampling: '4:4:4' }),
      picture(3).toColourspace('cmyk').jpeg(),
      tagged().jpeg(),
    )),
    ...(await ours(rgb, 'format=jpeg&subsampling=422&title=Hi')),
    await withRestarts(),
  ],
  png: [
    ...(await all(
      picture(2).png({ progressive: true }),
      picture(4).png({ palette: true, colours: 4 }),
      picture(3).toColourspace('rgb16').png({ adaptiveFiltering: true }),
      tagged().png(),
    )),
    ...(await ours(gif, 'format=png', 'format=png&frame=0&threshold&title=%E7%8C%AB')),
    rgba,
  ],
  gif: [gif, ...(await all(picture(3).gif({ progressive: true }))), ...(await ours(gif, 'comment=Hi&w=12'))],
  tiff: [
    ...(await all(
      ...['none', 'lzw', 'deflate', 'packbits', 'jpeg'].map((compression) =>
        picture(3).tiff({ compression }),
      ),
    )),
    ...(await all(
      picture(4).tiff({ tile: true, tileWidth: 16, tileHeight: 16, compression: 'lzw', bigtiff: true }),
      picture(1).tiff({ compression: 'ccittfax4', bitdepth: 1 }),
      picture(3).toColourspace('cmyk').tiff({ compression: 'lzw' }),
    )),
    ...(await ours(gif, 'format=tiff&depth=16&w=9')),
  ],
  bmp: [...bitmaps, runs('08', '01'), runs('04', '02')],
  ico: [icon(rgba), icon(iconBitmap)],
  netpbm: await ours(
    rgba,
    ...['pbm', 'pgm&maxval=999', 'ppm', 'pam'].flatMap((format) => [
      `w=9&title=Hi&format=${format}`,
      `w=5&plain&format=${format}`,
    ]),
  ),
  webp: await all(
    picture(4).webp(),
    picture(3).webp({ lossless: true }),
    tagged().webp(),
    animation().webp(),
  ),
  avif: await all(picture(4).avif({ effort: 0 }), tagged().avif({ effort: 0 })),
  jxl: await ours(await tagged().png().toBuffer(), 'format=jxl&alpha=0.5', 'format=jxl&metadata=keep'),
  svg: [
    Buffer.from(
      '<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY c "red">]><!-- a --><svg width="2mm" height="9" viewBox="0 0 4 2"><g><rect width="2" height="2" fill="&c;"/></g><image href="data:image/png;base64,' +
        rgb.toString('base64', 0, 60) +
        '"/></svg>',
    ),
  ],
  other: [
    hex('38425053 0001 000000000000 0003 00000004 00000004 0008 0003 00000000 00000000'),
    hex('716f6966 00000004 00000004 03 00 c0'),
  ],
};

export const WAV = hex(
  '52494646 30000000 57415645 666d7420 10000000 0100 0200 401f0000 007d0000 0400 1000 64617461 0c000000 0100 0200 ff7f 0080 0000 0100',
);
