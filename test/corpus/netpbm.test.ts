import { expect, test } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { transformed } from '../support/engine.js';

const canonical = (name, query = 'format=pam') => transformed(corpusFile(name), query);
const plainFiles = ['netpbm', 'dmtools/io_tests'].flatMap((folder) => corpusFiles(folder, /plain|ascii/));

test.each(plainFiles)('%s equals its raw twin', async (name) => {
  expect(await canonical(name)).toEqual(await canonical(name.replace('_plain', '').replace('ascii', 'raw')));
});

test.each(corpusFiles('netpbm', /\.pam$/))(
  '%s is written back with the samples that it has',
  async (name) => {
    const samplesOf = (file) => file.subarray(file.lastIndexOf('ENDHDR\n') + 7);
    const samples = samplesOf(await canonical(name, ''));
    expect(samples.length).toBeGreaterThanOrEqual(16);
    expect(samples).toEqual(samplesOf(corpusFile(name)).subarray(0, samples.length));
  },
);

test('a PNG equals the PPM that GIMP made of it', async () => {
  const [png, ppm] = ['.png', '_raw.ppm'].map((end) =>
    canonical(`dmtools/io_tests/color_matrix${end}`, 'format=ppm'),
  );
  expect(await png).toEqual(await ppm);
});

test('txt is what dmtools writes', async () => {
  expect(await canonical('dmtools/io_tests/12_gradient.pgm', 'format=txt')).toEqual(
    corpusFile('dmtools/io_tests/12_gradient.txt'),
  );
});
