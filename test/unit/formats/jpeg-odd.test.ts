import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { failure, run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, pixelAt, pixelsOf, scene } from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';

/** 61x45, with a restart marker after each of its first two rows of MCUs. The others are jpegtran's copies of it. */
const HUFFMAN = fixture('odd/restarts.jpg');
const find = (file, marker) => file.indexOf(Buffer.of(0xff, marker));
const spliced = (file, start, end, ...bytes) =>
  Buffer.concat([file.subarray(0, start), Buffer.of(...bytes), file.subarray(end)]);

describe.each(['arithmetic', 'arithmetic-progressive'])('%s', (name) => {
  const file = fixture(`odd/${name}.jpg`);

  test.each(['', 'w=20', 'w=10', 'w=3', 'crop=20,35,9,9'])('equals its Huffman twin with %j', async (query) =>
    expect(await transformed(file, `format=png&${query}`)).toEqual(
      await transformed(HUFFMAN, `format=png&${query}`),
    ),
  );
  test('does not depend on chunking', () => expectSameForAnyChunking(file));
  test('is refused when truncated', () => expectTruncationRefused(file));
});

describe('lenient picks up again at a restart marker', () => {
  const [first, second] = [find(HUFFMAN, 0xd0), find(HUFFMAN, 0xd1)];
  const LAST_ROWS = 'format=png&crop=0,34,61,11';

  test.each(
    Object.entries({
      'a short interval': spliced(HUFFMAN, first - 150, first),
      'invalid codes': spliced(HUFFMAN, first + 20, first + 28, ...Array(4).fill([0xff, 0]).flat()),
      'a lost marker': spliced(HUFFMAN, first - 40, first + 40),
      'a marker with the wrong number': spliced(HUFFMAN, first + 1, first + 2, 0xd4),
      'a repeated marker': spliced(HUFFMAN, second - 60, second - 60, 0xff, 0xd0),
      'a false marker': spliced(HUFFMAN, first + 30, first + 32, 0xff, 0xe7),
    }),
  )('after %s', async (_, file) => {
    expect((await failure(file, '')).code).toBe('corrupt_image');
    const { data, warnings } = await run(file, 'lenient&format=png');
    expect([...warnings]).toEqual(['damaged']);
    expect(await transformed(data, LAST_ROWS)).toEqual(await transformed(HUFFMAN, LAST_ROWS));
    await expectSameForAnyChunking(file, 'lenient&format=png');
  });

  test('in a progressive scan', async () => {
    const whole = fixture('odd/restarts-progressive.jpg');
    const marker = whole.lastIndexOf(Buffer.of(0xff, 0xd0));
    const { data, warnings } = await run(spliced(whole, marker - 20, marker), 'lenient&format=png');
    expect([...warnings]).toEqual(['damaged']);
    expect(await transformed(data, LAST_ROWS)).toEqual(await transformed(HUFFMAN, LAST_ROWS));
  });

  test("in a drone's photo", async () => {
    const { data, warnings } = await run(fixture('odd/rst-short-segment.jpg'), 'lenient=true&format=png');
    expect([...warnings]).toEqual(['damaged']);
    expect(pixelAt(await pixelsOf(data), 72, 56)).toEqual([128, 128, 128]);
  });
});

test("a sheet feeder's height is taken from DNL", async () => {
  const file = fixture('odd/adf-dnl.jpg');
  expect(await run(file, 'format=png')).toMatchObject({ width: 96, height: 64 });
  expect(await runInfo([file], 'header')).toMatchObject({ width: 96, height: 64 });
  await expectSameForAnyChunking(file);
});

test('header-only info finds EXIF after the frame header', async () => {
  const file = await fromPixels(scene(20, 10)).withMetadata({ orientation: 6 }).jpeg().toBuffer();
  const [start, scan] = [find(file, 0xe1), file.lastIndexOf(Buffer.of(0xff, 0xda))];
  const exif = file.subarray(start, start + 2 + file.readUint16BE(start + 2));
  const moved = spliced(spliced(file, scan, scan, ...exif), start, start + exif.length);
  expect(await runInfo([moved], 'header')).toMatchObject({ width: 10, height: 20, orientation: 6 });
});
