import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { failure, run } from '../../support/engine.js';
import { fromPixels, scene } from '../../support/images.js';
import { chunksOf, webpOf } from '../../support/webp.js';

const tagged = await fromPixels(scene(16, 16))
  .withIccProfile('srgb')
  .withExif({ IFD0: { Artist: 'Me' } })
  .withXmp('<x:xmpmeta xmlns:x="adobe:ns:meta/"/>')
  .webp()
  .toBuffer();

test.each(['ICCP', 'EXIF', 'XMP '])(
  "a WebP's %s chunk may be as long as the limit, and no longer",
  async (long) => {
    const length = 5000;
    const file = webpOf(
      chunksOf(tagged).map(([type, data]) => [type, type === long ? Buffer.concat([data], length) : data]),
    );
    const within = (maxMetadataBytes) => ({ limits: { ...DEFAULT_LIMITS, maxMetadataBytes } });
    expect(await run(file, 'w=8&metadata=keep', within(length))).toMatchObject({ width: 8 });
    expect(await failure(file, 'w=8&metadata=keep', within(length - 1))).toMatchObject({
      code: 'too_large',
      message: expect.stringContaining('(SCANLINE_MAX_METADATA_BYTES)'),
    });
  },
);
