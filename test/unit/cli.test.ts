import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { sign } from '../../src/query/signature.js';
import { COMMAND, scanline, scratchFolder, startServing } from '../support/command.js';
import { transformed } from '../support/engine.js';
import { fromPixels, scene } from '../support/images.js';
import { bodyOf, openUpload } from '../support/sockets.js';

const photo = await fromPixels(scene(300, 200)).jpeg().toBuffer();

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, data] of Object.entries(files)) writeFileSync(join(cwd, name), data);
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
  [['--help'], {}, 0, /scanline transform QUERY/],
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
  await expect.poll(async () => (await fetch(`${server.url}/readyz`)).status, { timeout: 10_000 }).toBe(503);
  const late = await fetch(`${server.url}/v1/transform`, { method: 'POST', body: photo });
  expect([late.status, late.headers.get('connection')]).toEqual([503, 'close']);
  outgoing.end(photo);
  expect((await response).headers.connection).toBe('close');
  expect(await bodyOf(response)).toEqual(await transformed(photo, 'w=40'));
  expect(await exited).toEqual([0, null]);
});
