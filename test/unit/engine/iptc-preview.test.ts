import sharp from 'sharp';
import { expect, test } from 'vitest';
import { transformed } from '../../support/engine.js';
import { fromPixels, scene } from '../../support/images.js';

const sized = (data, extra = 0) => Buffer.of((data.length + extra) >> 8, data.length + extra);
const dataset = (record, number, text) =>
  Buffer.concat([Buffer.of(0x1c, record, number), sized(text), Buffer.from(text)]);

/** A JPEG with IPTC's datasets in a Photoshop resource. */
async function jpegWith(...datasets) {
  const iptc = Buffer.concat(datasets);
  const resource = Buffer.concat([Buffer.from('Photoshop 3.0\x008BIM\x04\x04\0\0\0\0'), sized(iptc), iptc]);
  const plain = await fromPixels(scene(64, 48)).jpeg().toBuffer();
  return Buffer.concat([Buffer.of(0xff, 0xd8, 0xff, 0xed), sized(resource, 2), resource, plain.subarray(2)]);
}

// A preview would show what a crop or a blur has taken away.
test.each(['crop=0,0,9,9', 'crop=0,0,9,9&format=tiff', ''])(
  'metadata=keep keeps IPTC\'s text and drops its preview, under "%s"',
  async (query) => {
    const file = await jpegWith(
      dataset(2, 120, 'A caption.'),
      dataset(2, 200, 'secret format!'),
      dataset(2, 202, 'secret preview'),
      dataset(8, 10, 'secret picture'),
    );
    const result = await transformed(file, `metadata=keep&${query}`);
    expect(String((await sharp(result).metadata()).iptc)).toContain('A caption.');
    expect(result.includes('secret')).toBe(false);
  },
);
