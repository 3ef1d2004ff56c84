import { BUILT_IN } from '../../src/engine/catalog.js';
import { createHeader } from '../../src/image/header.js';
import { collectRaster, rasterStrips } from '../../src/image/raster.js';
import { allocateStrip, stripBytes } from '../../src/image/strip.js';
import { transformed } from './engine.js';

// A format of bare samples, so that tests of the engine depend on no codec and can see unclamped floats.

const HEAD_BYTES = 256;

function pack({ data, ...facts }) {
  const layout = data instanceof Float32Array ? 'float' : 'bytes';
  const head = `RAW${JSON.stringify({ ...facts, layout })}`.padEnd(HEAD_BYTES);
  return Buffer.concat([Buffer.from(head), new Uint8Array(data.buffer, data.byteOffset, data.byteLength)]);
}

const parseHead = (bytes) => JSON.parse(Buffer.from(bytes.subarray(3, HEAD_BYTES)).toString());

const raw = {
  name: 'raw',
  mime: 'image/x-raw',
  sniff: (head) => Buffer.from(head).toString('latin1').startsWith('RAW'),
  async open(reader) {
    const { layout, stripRows = 16, ...facts } = parseHead(await reader.read(HEAD_BYTES));
    const { width, height, channels } = facts;
    const shape = { width, height, channels, layout, depth: layout === 'float' ? 16 : 8 };
    async function* frames(workspace) {
      const data = await reader.read(width * height * channels * (layout === 'float' ? 4 : 1));
      yield {
        index: 0,
        delay: 0,
        strips: rasterStrips(workspace, { shape, data }, allocateStrip(workspace, shape, stripRows)),
      };
    }
    return {
      header: createHeader(facts),
      decoder: () => ({ shape, memory: stripBytes(shape, stripRows), frames }),
    };
  },
  encoder: {
    alpha: true,
    animation: false,
    plan: (picture) => ({
      layout: picture.depth === 16 ? 'float' : 'bytes',
      memory: 0,
      async *encode(frames, shape, workspace) {
        const { width, height, channels, layout } = shape;
        for await (const { strips } of frames) {
          const { data } = await collectRaster(workspace, shape, strips);
          yield pack({
            width,
            height,
            channels,
            data: layout === 'float' ? new Float32Array(data.buffer) : data,
          });
        }
      },
    }),
  },
};

export const RAW_CATALOG = { ...BUILT_IN, formats: [raw, ...BUILT_IN.formats] };

/** A file of the raw format. Beside the pixels, `image` may have `orientation` and `stripRows`. */
export const rawFile = pack;

export function readRaw(file) {
  const { layout, ...facts } = parseHead(file);
  const bytes = Uint8Array.from(file.subarray(HEAD_BYTES));
  return { ...facts, data: layout === 'float' ? new Float32Array(bytes.buffer) : bytes };
}

/** Pixels in, pixels out: bytes for bytes, and floats for floats. */
export async function applyQuery(image, query, options) {
  return readRaw(await transformed(pack(image), query, { catalog: RAW_CATALOG, ...options }));
}
