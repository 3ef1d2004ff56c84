import { expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { fromPixels, scene } from '../../support/images.js';

test.each(['png', 'jpeg', 'webp', 'tiff'])(
  'full detail has the size of a %s file, to its last byte',
  async (format) => {
    const file = await fromPixels(scene(40, 30)).toFormat(format).toBuffer();
    expect((await runInfo([file, Buffer.alloc(700)], 'full')).bytes).toBe(file.length + 700);
    expect(await runInfo([file], 'header')).not.toHaveProperty('bytes');
  },
);
