import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { transformed } from '../support/engine.js';
import { fromPixels, scene } from '../support/images.js';

function filter(input, command) {
  const [program, ...args] = command.split(' ');
  return execFileSync(program, args, { input, stdio: 'pipe', maxBuffer: 1 << 26 });
}

const pngOf = (channels) =>
  fromPixels(scene(323, 215, channels))
    .png()
    .toBuffer();
const expectSame = (actual, expected) => expect(actual.equals(expected)).toBe(true);

describe('against netpbm', () => {
  test.each([
    [1, 255],
    [1, 12],
    [3, 255],
    [3, 1000],
    [3, 65_535],
  ])('%d channels at maxval %d, raw and plain', async (channels, maxval) => {
    const png = await pngOf(channels);
    const theirs = filter(filter(png, 'pngtopam'), `pamdepth ${maxval}`);
    expectSame(await transformed(png, `format=pnm&maxval=${maxval}`), theirs);
    expectSame(filter(await transformed(theirs, 'plain&title=a%0Db'), 'pamtopnm'), theirs);
    expectSame(await transformed(filter(theirs, 'pamtopnm -plain')), theirs);
  });

  test('a bitmap whose rows end within a byte', async () => {
    const theirs = filter(filter(await pngOf(1), 'pngtopam'), 'pgmtopbm -fs');
    expectSame(await transformed(filter(theirs, 'pamtopnm -plain')), theirs);
    expectSame(filter(await transformed(theirs, 'plain'), 'pamtopnm'), theirs);
    expectSame(await transformed(theirs, 'format=pgm'), filter(theirs, 'pamdepth 255'));
  });

  test.each([2, 4])('a PAM of %d channels with a long comment', async (channels) => {
    const png = await pngOf(channels);
    const ours = await transformed(png, `format=pam&comment=${'long'.repeat(200)}`);
    const theirs = filter(png, 'pngtopam -alphapam');
    expectSame(await transformed(filter(ours, 'pamflip -null')), theirs);
  });
});

describe.each(['ps', 'eps'])('%s through Ghostscript', (format) => {
  test.each([
    ['pbm', 'dither', 72],
    ['pbm', 'dither', 300],
    ['pgm', 'gray', 96],
    ['ppm', '', 72],
    ['ppm', '', 300],
  ])('gives the pixels of the %s (%s) at %d dpi', async (kind, query, dpi) => {
    const expected = await transformed(await pngOf(3), `format=${kind}&${query}`);
    const program = await transformed(expected, `format=${format}&dpi=${dpi}&title=a)%0Aquit`);
    // Ghostscript's pgmraw device alone makes a quarter of the greys one level darker.
    const device = kind === 'pgm' ? 'pnggray' : `${kind}raw`;
    const rendered = filter(
      program,
      `gs -q -dSAFER -dBATCH -dNOPAUSE -dEPSCrop -r${dpi} -sDEVICE=${device} -sOutputFile=- -`,
    );
    expectSame(await transformed(rendered, `format=${kind}`), expected);
  });
});
