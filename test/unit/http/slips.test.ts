// Common slips, and whether the answer says what to do.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { loadConfig } from '../../../src/config/config.js';
import { parseQuery } from '../../../src/query/parse.js';
import { failure, run } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, scene } from '../../support/images.js';
import { jsonOf, startServer } from '../../support/server.js';

const fileIn = (format) => fromPixels(scene(200, 150)).toFormat(format).toBuffer();

describe('curl -d', async () => {
  const server = await startServer();
  afterAll(() => server.close());
  const detailOf = async (route, body) => jsonOf(await server.post(`/v1/${route}`, body)).detail;

  /** curl 7 also drops the rest of a line after a NUL. */
  const stripped = (file) =>
    [/[\0\r\n]/g, /[\0\r][^\n]*|\n/g].map((lost) =>
      Buffer.from(file.toString('latin1').replaceAll(lost, ''), 'latin1'),
    );

  test.each(['jpeg', 'png', 'gif', 'webp', 'avif', 'tiff'])(
    'is named as what ruined a %s',
    async (format) => {
      for (const body of stripped(await fileIn(format)))
        expect(await detailOf('transform?w=20', body)).toContain('--data-binary');
    },
  );

  test('is named by info too', async () => {
    expect(await detailOf('info', stripped(await fileIn('webp'))[0])).toContain('--data-binary');
  });

  test('is not blamed for other faults', async () => {
    for (const body of [fixture('cut.jpg'), Buffer.from('https://example.com/a.jpg')])
      expect(await detailOf('transform?w=20', body)).not.toContain('curl');
  });
});

describe('a comma in text without quotes', () => {
  test.each([
    ['text=Hello, world', '"Hello, world"'],
    ['ops=text(Sale,50,now)', '"Sale, 50, now"'],
    ['text=text=Hello, world', '"Hello, world"'],
    ['text=Hi,font=Arial,serif', '"Arial, serif"'],
  ])('in %s gets the text in quotes', (query, quoted) => {
    expect(() => parseQuery(query)).toThrow(`put the text in quotes: ${quoted}.`);
    expect(parseQuery(`text=${quoted}`).recipe.operations[0]).toMatchObject({
      args: { text: quoted.slice(1, -1) },
    });
  });

  test('still parts the text from a size', () => {
    expect(parseQuery('text=Sale,50').recipe.operations[0]).toMatchObject({
      args: { text: 'Sale', size: 50 },
    });
  });

  test.each(["text='Hi',big", 'text=Hi,size=big'])('is not blamed in %s', (query) => {
    expect(() => parseQuery(query)).toThrow(/from 1 to 2000\.$/);
  });
});

describe('a truncated file', () => {
  test.each(['jpeg', 'png', 'gif', 'webp'])(
    'in %s is pointed to lenient, which then helps',
    async (format) => {
      const file = await fileIn(format);
      const cut = file.subarray(0, Math.floor(0.7 * file.length));
      expect((await failure(cut, 'w=20')).message).toMatch(/truncated.* use lenient=true\.$/);
      expect((await run(cut, 'w=20&lenient=true')).warnings).toEqual(new Set(['truncated']));
    },
  );

  test('is not, where lenient would not help', async () => {
    const cut = fixture('cut.jpg');
    expect((await failure(cut.subarray(0, 100), '')).message).toMatch(/truncated.*whole file\.$/);
    const second = await failure(fixture('round.jpg'), 'composite=logo', { inputs: { logo: cut } });
    expect(second.message).toMatch(/"logo".*whole file\.$/);
  });
});

describe('at the start', () => {
  const folder = mkdtempSync(join(tmpdir(), 'scanline-slips-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const [program, plain] = [join(folder, 'program'), join(folder, 'plain')];
  writeFileSync(program, '', { mode: 0o755 });
  writeFileSync(plain, '');

  test.each(['/srv/photos', 'photos=/srv/photos', 'photos=./photos'])(
    'the source %s is shown its URL',
    (text) => {
      expect(() => loadConfig({ SCANLINE_SOURCES: text })).toThrow('write photos=file:///srv/photos.');
    },
  );

  test('the folders of fonts must be there', () => {
    expect(loadConfig({ SCANLINE_FONTS: folder }).fonts).toEqual([folder]);
    for (const wrong of [join(folder, 'missing'), plain])
      expect(() => loadConfig({ SCANLINE_FONTS: `${folder},${wrong}` })).toThrow(
        /^SCANLINE_FONTS: .* is not a folder/,
      );
  });

  test('ffmpeg must be a program, if it is set', () => {
    expect(loadConfig({}).ffmpeg).toBe('ffmpeg');
    expect(loadConfig({ SCANLINE_FFMPEG: 'sh' }).ffmpeg).toBe('sh');
    expect(loadConfig({ SCANLINE_FFMPEG: relative('.', program) }).ffmpeg).toBe(program);
    for (const wrong of ['no-such-program', folder, plain])
      expect(() => loadConfig({ SCANLINE_FFMPEG: wrong })).toThrow(/^SCANLINE_FFMPEG: .* is not a program/);
  });
});
