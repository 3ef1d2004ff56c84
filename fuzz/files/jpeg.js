import { fixture } from '../fixtures.js';
import { all, hex, ours, picture, rgb, tagged } from '../seeds.js';

export { mutateJpeg as mutate } from '../mutate.js';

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

export const seeds = [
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
  ...['arithmetic', 'arithmetic-progressive', 'adf-dnl'].map((name) => fixture(`odd/${name}.jpg`)),
  fixture('metadata/iptc.jpg'),
];
