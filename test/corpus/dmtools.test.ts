import { afterAll, expect, test } from 'vitest';
import { corpusFile } from '../support/corpus.js';
import { decodeFrames } from '../support/frames.js';
import { maxDifference, paint, pixelAt } from '../support/images.js';
import { startServer } from '../support/server.js';

const DEFAULT_TOLERANCE = 0.01;
const ANCHORS = { upper_left: 'top_left', lower_left: 'bottom_left', center: 'center' };

const placing = ({ relative, loc }) => `relative=${relative},anchor=${ANCHORS[loc]}`;

/** Each dmtools function as calls of ours. */
const CALLS = {
  rescale({ k, w, h, filter, blur = 1, weight, support, then }) {
    const size = k ? `scale=${k}` : `${w},${h},fit=fill`;
    const kernel = weight ? `weight=${weight},support=${support}` : `filter=${filter}`;
    return `resize(${size},${kernel},spread=${blur})${then ? `,${then}()` : ''}`;
  },
  blur: ({ sigma }) => `blur(${sigma})`,
  crop: (given) => `crop(${given.x},${given.y},${given.w},${given.h},${placing(given)})`,
  substitute: (given) => `substitute(second,${given.x},${given.y},${placing(given)})`,
  composite: ({ operator }) => `composite(second,mode=${operator})`,
  apply_curve: ({ f, c }) => `curve(${f}${c === '-1' ? '' : `,channel=${c}`})`,
};

const dmtoolsFile = (name) => corpusFile('dmtools', name);

const rows = dmtoolsFile('cases.tsv').toString().trim().split('\n').slice(1);
const cases = rows.map((row) => {
  const [inputs, operation, parameters, expected, tolerance] = row.split('\t');
  return { inputs: inputs.split(','), operation, parameters, expected, tolerance };
});
const pixelCases = cases.filter(({ operation }) => operation in CALLS);

const server = await startServer();
afterAll(() => server.close());

async function send(file, query, second) {
  const path = `/v1/transform?${query}`;
  const { status, body } = await (second
    ? server.postParts(path, Object.entries({ second, file }))
    : server.post(path, file));
  expect(status, status === 200 ? '' : body.toString()).toBe(200);
  return body;
}

/** The samples as stored, as RGBA with colour times alpha. */
async function seen(file) {
  const [frame] = (await decodeFrames(file)).frames;
  return paint(frame.width, frame.height, 4, (x, y) => {
    const pixel = pixelAt(frame, x, y);
    const alpha = frame.channels % 2 ? 255 : pixel.pop();
    return [...[0, 1, 2].map((channel) => ((pixel[channel] ?? pixel[0]) * alpha) / 255), alpha];
  });
}

test('finds every case of the six functions', () => expect(pixelCases).toHaveLength(80));

test.each(pixelCases)(
  '$operation $parameters gives $expected',
  async ({ inputs, operation, parameters, expected, tolerance }) => {
    const given = Object.fromEntries(parameters.split(' ').map((pair) => pair.split('=')));
    // dmtools names the source of a composite first.
    const [file, second] = (operation === 'composite' ? inputs.toReversed() : inputs).map(dmtoolsFile);
    const result = await send(file, `ops=${encodeURIComponent(CALLS[operation](given))}&format=png`, second);
    const difference = maxDifference(await seen(result), await seen(dmtoolsFile(expected)));
    expect(difference).toBeLessThanOrEqual(
      operation === 'blur' ? 1 : 255 * (tolerance === '-' ? DEFAULT_TOLERANCE : Number(tolerance)),
    );
  },
);

test('format=txt gives the text that dmtools writes', async () => {
  expect(await send(dmtoolsFile('io_tests/12_gradient.pgm'), 'format=txt')).toEqual(
    dmtoolsFile('io_tests/12_gradient.txt'),
  );
});
