import sharp from 'sharp';
import { expect, test } from 'vitest';
import { parseTarget } from '../../src/query/target.js';
import { corpusFile } from '../support/corpus.js';
import { runUrl, translatorFor } from '../support/dialects.js';
import { transformed } from '../support/engine.js';
import { pixelsOf } from '../support/images.js';

function rowsOf(name) {
  const [head, ...lines] = String(corpusFile('..', 'dialects', name))
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  return lines.map((cells) => Object.fromEntries(head.map((column, index) => [column, cells[index]])));
}

const pictures = new Map();

/** Waves so short that a misplaced pixel shows, over ramps that tell the waves apart. */
async function pictureFor(row) {
  const [width, height] = [Number(row.source_width), Number(row.source_height)];
  const key = `${width}x${height}`;
  if (!pictures.has(key)) {
    const data = Buffer.alloc(3 * width * height);
    for (let at = 0; at < width * height; at++) {
      const [x, y] = [at % width, Math.floor(at / width)];
      data.set(
        [128 + 100 * Math.sin(x / 5), 128 + 100 * Math.sin(y / 5), 150 * (x / width) + 100 * (y / height)],
        3 * at,
      );
    }
    pictures.set(key, {
      width,
      height,
      file: await sharp(data, { raw: { width, height, channels: 3 } })
        .png({ compressionLevel: 1 })
        .toBuffer(),
    });
  }
  return pictures.get(key);
}

async function expectLike(result, picture, ops, row) {
  const [ours, right] = [
    await pixelsOf(result),
    await pixelsOf(await transformed(picture.file, `format=png&effort=0&ops=${ops}`)),
  ];
  expect([ours.width, ours.height]).toEqual([Number(row.expected_width), Number(row.expected_height)]);
  expect([ours.width, ours.height, ours.channels]).toEqual([right.width, right.height, right.channels]);
  expect(
    ours.data.reduce((most, level, at) => Math.max(most, Math.abs(level - right.data[at])), 0),
  ).toBeLessThanOrEqual(2);
}

test.each(rowsOf('imgproxy.tsv'))('imgproxy: $options on $source_width x $source_height', async (row) => {
  const picture = await pictureFor(row);
  const result = await runUrl(
    'imgproxy',
    { IMGPROXY_ALLOW_SECURITY_OPTIONS: 'true' },
    `/unsafe/${row.options}/plain/a.png`,
    picture,
  );
  // The column holds geometry alone.
  const colour = /background:(\w+)/.exec(row.options)?.[1];
  const ops = row.geometry_as_ops.replace(/^-$/, '');
  await expectLike(result, picture, colour ? ops.replace(/(pad\([^)]*)/, `$1,color=${colour}`) : ops, row);
});

test.each(rowsOf('thumbor.tsv'))('thumbor: $options on $source_width x $source_height', async (row) => {
  const picture = await pictureFor(row);
  const run = (options) =>
    runUrl(
      'thumbor',
      { THUMBOR_ALLOW_UNSAFE_URL: 'true' },
      `/unsafe/${options}/a.png`.replace('//', '/'),
      picture,
    );
  const whole = await pixelsOf(await run(row.options));
  expect([whole.width, whole.height]).toEqual([Number(row.expected_width), Number(row.expected_height)]);

  // The columns give the region before flips and the filters that move the picture.
  const result = await run(
    row.options
      .replace(/\/?filters:(fill|rotate|upscale|proportion)\(\w*\.?\d*\)$/, '')
      .replaceAll(/(?<=^|[/x])-(?=\d|orig)/g, ''),
  );
  const { width, height } = await pixelsOf(result);
  const crop = [row.crop_left, row.crop_top, row.crop_right - row.crop_left, row.crop_bottom - row.crop_top];
  await expectLike(result, picture, `crop(${crop}),resize(${width},${height},fit=fill)`, {
    expected_width: width,
    expected_height: height,
  });
});

test.each(rowsOf('signatures.tsv'))(
  '$dialect: $url is valid: $valid',
  async ({ dialect, hash, key, salt, truncate, url, valid }) => {
    const length = truncate.replace('-', '');
    const translator = await translatorFor(dialect, {
      ...(dialect === 'imgproxy' && {
        IMGPROXY_KEY: key,
        IMGPROXY_SALT: salt,
        IMGPROXY_SIGNATURE_SIZE: length,
      }),
      THUMBOR_SECURITY_KEY: key,
      IMAGOR_SECRET: key,
      IMAGOR_SIGNER_TYPE: hash,
      IMAGOR_SIGNER_TRUNCATE: length,
      IMGIX_TOKEN: key,
    });
    const translate = () => translator.translate(parseTarget(url), {});
    if (valid === 'true') expect(translate()).toHaveProperty('original');
    else expect(translate).toThrow(/signature/);
  },
);
