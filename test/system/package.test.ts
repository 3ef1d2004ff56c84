import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { execute, scratchFolder, startServing } from '../support/command.js';
import { corpusFile } from '../support/corpus.js';
import { fixture } from '../support/fixtures.js';

const CONSUMER = `
import { imageUrl, probe, transform } from 'scanline';
export const url: string = imageUrl('photos/cat.jpg', { w: 300, fit: 'cover', blur: 2 }, { key: 'k' });
// @ts-expect-error: there is no such fit.
imageUrl('photos/cat.jpg', { fit: 'tight' });
export const width: number = (await probe(await (await transform(new Uint8Array(), { q: 70 })).toBuffer())).width;
`;

async function succeed(program, args, cwd) {
  const { code, stdout, stderr } = await execute(program, args, { cwd });
  expect(code, `${program} ${args.join(' ')}: ${stdout}${stderr}`).toBe(0);
  return stdout + stderr;
}

const ORIGINS = {
  async 'npm pack'() {
    const folder = scratchFolder();
    await succeed('npm', ['pack', '--pack-destination', folder], '.');
    return join(folder, readdirSync(folder)[0]);
  },
  // What is committed, built by npm in a clone of its own.
  'a git URL': async () => `git+${pathToFileURL('.')}`,
};

test.each(Object.keys(ORIGINS))(
  'installed from %s, it serves with no sharp and no compiler, and has types',
  async (origin) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
    const said = await succeed('npm', ['install', '--prefer-offline', await ORIGINS[origin]()], cwd);
    expect(said).not.toContain('EBADENGINE');
    expect(Number(/added (\d+) packages/.exec(said)[1])).toBeLessThanOrEqual(100);
    expect(Number.parseInt(await succeed('du', ['-sm', 'node_modules'], cwd))).toBeLessThanOrEqual(96);
    const shipped = (path) => readFileSync(join(cwd, 'node_modules/scanline', path), 'utf8');
    expect(shipped('dist/LICENCES.txt')).toMatch(/^lcms-wasm [^]*^zod /m);
    expect(shipped('docs/query.md')).toContain('# The query');
    expect(
      ['sharp', 'typescript', 'assemblyscript'].filter((name) => existsSync(join(cwd, 'node_modules', name))),
    ).toEqual([]);

    const { url } = await startServing('npx', ['--no', 'scanline', 'serve'], { cwd });
    for (const format of ['jpeg', 'webp']) {
      const result = await fetch(`${url}/v1/transform?w=64&format=${format}`, {
        method: 'POST',
        body: readFileSync('samples/sample.jpg'),
      });
      expect(await sharp(await result.arrayBuffer()).metadata()).toMatchObject({ format, width: 64 });
    }
    for (const [name, query] of [
      ['p3.jpg', 'w=9'],
      ['icon.svg', 'text=Hi'],
    ]) {
      const result = await fetch(`${url}/v1/transform?${query}`, { method: 'POST', body: fixture(name) });
      expect([result.status, result.headers.get('scanline-warning')]).toEqual([200, null]);
    }
    for (const path of ['/metrics', '/openapi.yaml', '/', '/playground/main.js', '/playground/sample.jpg'])
      expect((await fetch(url + path)).status).toBe(200);

    rmSync(join(cwd, 'node_modules/scanline/dist/kernels/hevc.wasm'));
    const heic = await fetch(`${url}/v1/transform`, { method: 'POST', body: corpusFile('heic/arrow.heic') });
    expect(await heic.json()).toMatchObject({
      status: 501,
      detail: expect.stringContaining('hevc.wasm'),
    });

    writeFileSync(join(cwd, 'consumer.ts'), CONSUMER);
    const flags = [
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--types',
      'node',
      '--typeRoots',
      resolve('node_modules/@types'),
    ];
    await succeed(
      process.execPath,
      [resolve('node_modules/typescript/bin/tsc'), ...flags, 'consumer.ts'],
      cwd,
    );
  },
);
