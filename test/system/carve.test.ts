import { execFileSync } from 'node:child_process';
import { createReadStream, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { runCarve } from '../../src/engine/carve.js';
import { corpusFile, corpusFiles, corpusPath } from '../support/corpus.js';

test('recovers the deleted camera files of a FAT image', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'scanline-carve-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  const run = (program, args, input) => execFileSync(program, args, { cwd: folder, env, input });
  const names = corpusFiles('camera', /\.(jpe?g|mpo)$/i);
  run('mkfs.fat', ['-C', 'card.img', '32768']);
  names.forEach((name, index) => run('mcopy', ['-i', 'card.img', corpusPath(name), `::IMG${index}.JPG`]));
  run('mdel', ['-i', 'card.img', '::*.JPG']);

  run('tar', ['-x'], await buffer(runCarve(createReadStream(join(folder, 'card.img')))));

  const manifest = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'));
  expect(manifest).toHaveLength(names.length);
  for (const [index, name] of names.entries()) {
    const original = corpusFile(name);
    const { width, height } = await sharp(original).metadata();
    // What a camera writes after the last end marker cannot be told from slack.
    const expected = original.subarray(0, original.lastIndexOf(Buffer.of(0xff, 0xd9)) + 2);
    expect(manifest[index], name).toMatchObject({ width, height, length: expected.length, complete: true });
    expect(readFileSync(join(folder, manifest[index].name)).equals(expected), name).toBe(true);
  }
});
