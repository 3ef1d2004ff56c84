import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { transformed } from '../support/engine.js';
import { fromPixels, maxDifference, pixelsOf, psnr, scene } from '../support/images.js';

// sharp reads neither JPEG XL nor HEIC, so the references are Debian's djxl, heif-convert and ffmpeg.

const shown = async (png) =>
  pixelsOf(sharp(await sharp(png).toColourspace('srgb').png().toBuffer()).flatten({ background: '#888' }));

function decodeBy(program, file, extension) {
  const folder = scratchFolder();
  writeFileSync(join(folder, `in.${extension}`), file);
  const input = program === 'ffmpeg' ? ['-i', `in.${extension}`, '-frames:v', '1'] : [`in.${extension}`];
  execFileSync(program, [...input, 'out.png'], { cwd: folder, stdio: 'ignore' });
  return join(folder, 'out.png');
}

test.each([
  // djxl 0.7 writes a wrong PNG for samples of 9 bits.
  ...corpusFiles('jxl', /\.jxl$/).map((name) => [name, /triangles/.test(name) ? 'ffmpeg' : 'djxl', 'jxl']),
  ...corpusFiles('heic', /\.hei[cf]$/).map((name) => [name, 'heif-convert', 'heic']),
  ['avif/colors-animated-8bpc.avif', 'ffmpeg', 'avif'],
])('%s agrees with %s', async (name, program, extension) => {
  const result = await transformed(corpusFile(name), 'format=png&effort=0');
  expect(
    psnr(await shown(result), await shown(decodeBy(program, corpusFile(name), extension))),
  ).toBeGreaterThan(36);
});

test('djxl reads our JPEG XL, lossy and lossless', async () => {
  const image = scene(90, 70, 4);
  const png = await fromPixels(image)
    .withExif({ IFD0: { Artist: 'Me' } })
    .png()
    .toBuffer();
  expect(
    psnr(
      await shown(decodeBy('djxl', await transformed(png, 'format=jxl&metadata=keep'), 'jxl')),
      await shown(png),
    ),
  ).toBeGreaterThan(33);
  expect(
    maxDifference(
      await pixelsOf(decodeBy('djxl', await transformed(png, 'format=jxl&lossless'), 'jxl')),
      image,
    ),
  ).toBe(0);
});

test('SVG text is drawn with a system font', async () => {
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><text y="20" font-family="No Such Font">Hello</text></svg>';
  const { data } = await pixelsOf(await transformed(Buffer.from(svg), 'format=png'));
  expect(data.filter((level, at) => at % 4 === 3 && level > 128).length).toBeGreaterThan(50);
});

test.each(['-d 1', '-d 1 -p --progressive_dc=1', '-d 2 -m 1', '-d 0', '-d 22'])(
  'a JPEG XL with alpha, from cjxl %s, gives any part of itself',
  async (options) => {
    const folder = scratchFolder();
    const png = await fromPixels(scene(600, 400, 4))
      .png()
      .toBuffer();
    // A gamma is among the colours that only the library can tell.
    execFileSync('convert', ['png:-', '-set', 'gamma', '0.5', 'in.png'], { cwd: folder, input: png });
    execFileSync('cjxl', ['in.png', 'a.jxl', ...options.split(' ')], { cwd: folder, stdio: 'ignore' });
    const file = readFileSync(join(folder, 'a.jxl'));
    const whole = await transformed(file, 'format=png');
    for (const crop of ['0,0,9,9', '270,100,100,200', '500,300,100,100']) {
      const [part, expected] = await Promise.all(
        [file, whole].map(async (input) => pixelsOf(await transformed(input, `crop=${crop}&format=png`))),
      );
      expect(maxDifference(part, expected)).toBe(0);
    }
  },
);
