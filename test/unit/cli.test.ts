import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { sign } from '../../src/query/signature.js';
import { COMMAND, scanline, scratchFolder, startServing } from '../support/command.js';
import { transformed } from '../support/engine.js';
import { fromPixels, pixelAt, pixelsOf, scene } from '../support/images.js';
import { PATIENCE } from '../support/patience.js';
import { bodyOf, openUpload } from '../support/sockets.js';

const photo = await fromPixels(scene(300, 200)).jpeg().toBuffer();

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, data] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), data);
  }
  return cwd;
}

test('transform pipes', async () => {
  expect(await scanline(['transform', 'w=40&format=png'], { input: photo })).toEqual({
    stdout: await transformed(photo, 'w=40&format=png'),
    stderr: '',
    code: 0,
  });
});

test("the output's extension chooses the format, and a second image is a path", async () => {
  const cwd = folderWith({ 'a.jpg': photo, 'b.jpg': photo });
  await scanline(['transform', 'composite=b.jpg,scale=0.2', 'a.jpg', '-o', 'out.png'], { cwd });
  expect((await sharp(join(cwd, 'out.png')).metadata()).format).toBe('png');
});

test('a batch goes on after a bad file, and leaves no half of it', async () => {
  const cwd = folderWith({ 'a.jpg': photo, 'cut.jpg': photo.subarray(0, 3000), 'z.jpg': photo });
  const { code, stderr } = await scanline(
    ['transform', 'format=ppm', 'a.jpg', 'cut.jpg', 'z.jpg', '-o', 'out'],
    { cwd },
  );
  expect([code, readdirSync(join(cwd, 'out'))]).toEqual([3, ['a.ppm', 'z.ppm']]);
  expect(stderr).toMatch(/^scanline: cut\.jpg: .*truncated.*\n$/);
});

test('an input is never overwritten, even through a link', async () => {
  const cwd = folderWith({ 'a.jpg': photo });
  symlinkSync('a.jpg', join(cwd, 'link.jpg'));
  for (const output of ['link.jpg', '.'])
    expect((await scanline(['transform', 'w=9', 'a.jpg', '-o', output], { cwd })).code).toBe(2);
  expect(readFileSync(join(cwd, 'a.jpg'))).toEqual(photo);
});

test('the query may be left out', async () => {
  const cwd = folderWith({ 'a.jpg': photo, gray: 'no image' });
  await scanline(['transform', 'a.jpg', '-o', 'a.webp'], { cwd });
  await scanline(['transform', 'gray', 'a.jpg', '-o', 'a.png'], { cwd });
  expect((await sharp(join(cwd, 'a.webp')).metadata()).format).toBe('webp');
  expect((await sharp(join(cwd, 'a.png')).metadata()).channels).toBe(1);
});

test.each(['1', '2'])('with %s threads a folder is mirrored, and then only updated', async (jobs) => {
  const cwd = folderWith({
    'in/a.jpg': photo,
    'in/deep/er/b.JPEG': photo,
    'in/deep/no extension': photo,
    'in/notes.md': 'no image',
    'in/.hidden.jpg': photo,
  });
  const run = () =>
    scanline(['transform', 'w=30&format=png', 'in', '-o', 'in/out', '-u', '-j', jobs], { cwd });
  expect(await run()).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(
      /^3 files written: [\d.]+ kB to [\d.]+ kB, .* saved \(\d+%\); 1 not an image\.\n$/,
    ),
  });
  const results = readdirSync(join(cwd, 'in/out'), { recursive: true }).filter((name) => name.includes('.'));
  expect(results.sort()).toEqual(['a.png', 'deep/er/b.png', 'deep/no extension.png']);
  expect(readFileSync(join(cwd, 'in/out/a.png'))).toEqual(await transformed(photo, 'w=30&format=png'));

  utimesSync(join(cwd, 'in/out/a.png'), 0, 0);
  expect((await run()).stderr).toMatch(/^1 file written: .*; 2 up to date/);
});

test('two inputs never share a result, even on two threads', async () => {
  const cwd = folderWith({ 'in/a.jpg': photo, 'in/a.jpeg': photo, 'in/b.jpg': photo });
  await scanline(['transform', 'format=png', 'in', '-o', 'all', '-j', '2'], { cwd });
  expect(readdirSync(join(cwd, 'all'))).toEqual(['a.jpg.png', 'a.png', 'b.png']);
  const named = ['in/a.jpg', 'in/b.jpg', 'in/a.jpeg'];
  const { code, stderr } = await scanline(['transform', 'w=9', ...named, '-o', 'out', '-j', '2'], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining('another input of the same name')]);
});

test('grid and animate take a folder, in the order of its names', async () => {
  const square = (background) =>
    sharp({ create: { width: 8, height: 8, channels: 3, background } })
      .png()
      .toBuffer();
  const cwd = folderWith({
    'in/10.png': await square('blue'),
    'in/2.png': await square('red'),
    'in/a.md': '',
  });
  await scanline(['grid', 'columns=2', 'in', '-o', 'sheet.png'], { cwd });
  const sheet = await pixelsOf(readFileSync(join(cwd, 'sheet.png')));
  expect([sheet.width, pixelAt(sheet, 0, 0), pixelAt(sheet, 8, 0)]).toEqual([16, [255, 0, 0], [0, 0, 255]]);
  await scanline(['animate', 'fps=4', 'in', '-o', 'film.webp'], { cwd });
  expect(await sharp(join(cwd, 'film.webp')).metadata()).toMatchObject({ pages: 2, delay: [250, 250] });
});

test('a plugin outside any project can import scanline', async () => {
  const cwd = folderWith({ 'sepia.js': readFileSync('examples/sepia.js') });
  const env = { SCANLINE_PLUGINS: './sepia.js' };
  const { stdout, stderr } = await scanline(['transform', 'w=9&sepia'], { cwd, env, input: photo });
  expect([stderr, (await sharp(stdout).metadata()).width]).toEqual(['', 9]);
});

test('info prints JSON', async () => {
  expect(JSON.parse((await scanline(['info', '--full'], { input: photo })).stdout)).toMatchObject({
    width: 300,
    frames: 1,
  });
});

test('carve writes to a folder', async () => {
  const cwd = scratchFolder();
  await scanline(['carve', '-o', 'found'], {
    cwd,
    input: Buffer.concat([Buffer.alloc(77), photo, Buffer.alloc(500)]),
  });
  expect(readFileSync(join(cwd, 'found/000.jpg'))).toEqual(photo);
  expect(JSON.parse(readFileSync(join(cwd, 'found/manifest.json')))).toMatchObject([
    { offset: 77, complete: true },
  ]);
});

test('sign takes the first signing key', async () => {
  const { stdout } = await scanline(['sign', '/v1/image/a/b.jpg?w=3'], {
    env: { SCANLINE_SIGNING_KEYS: 'new,old' },
  });
  expect(stdout.toString()).toBe(`${sign('/v1/image/a/b.jpg?w=3', 'new')}\n`);
});

test.each([
  [['--help'], {}, 0, /scanline transform \[QUERY\][^]*scanline carve/],
  [['transform', '--help'], {}, 0, /^scanline transform [^]*--update/],
  [['help', 'animate'], {}, 0, /^scanline animate [^]*fps/],
  [['list'], {}, 0, /heic.* read\n[^]*blur\(sigma[^]*maxbytes/],
  [['transform', 'samples/sample.jpg', '-o', 'a.heic'], {}, 2, /\.heic is not a format that can be written/],
  [['transform', 'no-such.jpg', '-o', 'a.png'], {}, 1, /^scanline: no-such\.jpg: .*no such file/],
  [['--version'], {}, 0, /^\d+\.\d+\.\d+\n$/],
  [['resize'], {}, 2, /^scanline: Give one of the commands.*\n$/],
  [['transform', 'wdth=3'], {}, 2, /^scanline: .*Did you mean "width"\?\n$/],
  [['info', 'no-such.jpg'], {}, 1, /^scanline: no-such\.jpg: .*no such file.*\n$/],
  [['serve'], { SCANLINE_WORKERS: '0' }, 2, /^scanline: SCANLINE_WORKERS="0" is not allowed.*\n$/],
])('%j with %j exits with %i', async (args, env, code, output) => {
  const result = await scanline(args, { env });
  expect([result.code, result.stdout + result.stderr]).toEqual([code, expect.stringMatching(output)]);
});

test('serve names a taken port; on SIGTERM it fails readiness, finishes its requests and exits', async () => {
  const env = { SCANLINE_WORKERS: '1' };
  const server = await startServing(process.execPath, [COMMAND, 'serve'], { env });
  const second = await scanline(['serve', '--port', new URL(server.url).port], { env });
  expect([second.code, second.stderr]).toEqual([
    1,
    expect.stringMatching(/^scanline: .*already in use.*\n$/),
  ]);

  const { outgoing, response } = openUpload(server, '/v1/transform?w=40', {
    expect: '100-continue',
    connection: 'keep-alive',
  });
  await once(outgoing, 'continue');
  const exited = once(server.child, 'exit');
  server.child.kill('SIGTERM');
  await expect.poll(async () => (await fetch(`${server.url}/readyz`)).status, PATIENCE).toBe(503);
  const late = await fetch(`${server.url}/v1/transform`, { method: 'POST', body: photo });
  expect([late.status, late.headers.get('connection')]).toEqual([503, 'close']);
  outgoing.end(photo);
  expect((await response).headers.connection).toBe('close');
  expect(await bodyOf(response)).toEqual(await transformed(photo, 'w=40'));
  expect(await exited).toEqual([0, null]);
});

test('serve has logged all that came before a SIGTERM, if it is then killed', async () => {
  const env = { SCANLINE_WORKERS: '1' };
  const server = await startServing(process.execPath, [COMMAND, 'serve'], { env });
  let log = '';
  server.child.stdout.on('data', (chunk) => (log += chunk));
  const { outgoing, response } = openUpload(server, '/v1/transform', { expect: '100-continue' });
  await once(outgoing, 'continue');
  await fetch(`${server.url}/the-last-request`);
  server.child.kill('SIGTERM');
  while ((await fetch(`${server.url}/readyz`)).ok);
  server.child.kill('SIGKILL');
  await Promise.all([once(server.child, 'close'), response.catch(() => undefined)]);
  expect(log).toMatch(/the-last-request[^]*shutting down/);
});
