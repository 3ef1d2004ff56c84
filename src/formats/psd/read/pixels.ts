import type { ByteReader } from '../../../image/byte-reader.js';
import { corrupt, unsupported } from '../../../image/errors.js';
import type { InterleavedDecoder } from '../../../image/format.js';
import type { Job } from '../../../image/job.js';
import { sampleBytes, type Channels, type Shape } from '../../../image/picture.js';
import {
  allocateStrip,
  rowAddress,
  sliceRows,
  stillFrame,
  stripBytes,
  type Strips,
} from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { openPlanes, planesMemory } from './planes.js';
import { Mode, type Document } from './structure.js';

const MAX_CHANNELS = 56;
const PALETTE_ENTRIES = 256;

const DEPTHS: Partial<Record<number, readonly number[]>> = {
  [Mode.bitmap]: [1],
  [Mode.indexed]: [8],
  [Mode.grey]: [8, 16, 32],
  [Mode.rgb]: [8, 16, 32],
};
const OTHER_DEPTHS = [8, 16];

const SPACES: Partial<Record<number, Shape['space']>> = {
  [Mode.cmyk]: 'cmyk',
  [Mode.lab]: { name: 'lab', illuminant: 'd50', normalized: true },
};

/** White, in the decoder's channels. */
const WHITES: Partial<Record<number, readonly number[]>> = {
  [Mode.cmyk]: [0, 0, 0, 0],
  [Mode.lab]: [1, 0.5, 0.5],
};
const PLAIN_WHITE = [1, 1, 1];

export function checkDecodable({ mode, channels, colours, palette, header: { bitDepth } }: Document): void {
  if (channels < colours || channels > MAX_CHANNELS)
    throw corrupt(`The PSD has ${channels} channels in colour mode ${mode}.`);
  if (!(DEPTHS[mode] ?? OTHER_DEPTHS).includes(bitDepth))
    throw corrupt(`The PSD has ${bitDepth}-bit samples in colour mode ${mode}, which does not exist.`);
  if (mode === Mode.indexed && !palette)
    throw corrupt('The PSD is damaged: it has indexed colours but no palette.');
  if (mode === Mode.multichannel && channels > 1)
    throw unsupported(
      'The PSD is in Multichannel mode, whose inks have no defined colour. Convert it to RGB or CMYK.',
    );
}

/** A channel's value is `offset + scale * sample`. */
function lineOf(
  { mode, colours, header: { bitDepth } }: Document,
  channel: number,
): [scale: number, offset: number] {
  const scale = bitDepth === 32 ? 1 : 1 / (2 ** bitDepth - 1);
  if (channel >= colours) return [scale, 0];
  // A set bit is black, and a full sample is no ink.
  if (mode === Mode.bitmap || mode === Mode.cmyk) return [-scale, 1];
  // The top byte of a or b is 128 for grey.
  return mode === Mode.lab && channel > 0 ? [2 ** (8 - bitDepth) / 255, 0.5 - 128 / 255] : [scale, 0];
}

function levelsOf(document: Document, channel: number): Uint8Array {
  const { palette, transparentIndex } = document;
  if (palette && channel < 3)
    return palette.subarray(channel * PALETTE_ENTRIES, (channel + 1) * PALETTE_ENTRIES);
  const [scale, offset] = lineOf(document, channel);
  return new Uint8Array(PALETTE_ENTRIES).map((_, sample) =>
    palette ? 255 * Number(sample !== transparentIndex) : Math.round(255 * (offset + scale * sample)),
  );
}

/** Gives a function that takes a plane's row into its place in a row of pixels. */
function channelWriter(
  workspace: Workspace,
  document: Document,
  shape: Shape,
  channel: number,
): (from: number, to: number) => void {
  const { kernels } = workspace;
  const { width, channels } = shape;
  const bits = document.header.bitDepth;
  const place = channel * sampleBytes(shape);
  if (shape.layout === 'bytes') {
    const table = workspace.store(levelsOf(document, channel));
    return (from, to) => kernels.unpackChannelBytes(from, 0, 1, bits, table, width, channels, to + place);
  }
  const [scale, offset] = lineOf(document, channel);
  return (from, to) => {
    if (bits > 8) kernels.swapSampleBytes(from, width, bits / 8);
    kernels.unpackChannelFloats(
      from,
      0,
      1,
      bits,
      bits === 32,
      false,
      scale,
      offset,
      width,
      channels,
      to + place,
    );
  };
}

/** Decodes the merged picture, at which the reader stands. With alpha, CMYK has five channels. */
export function psdDecoder(
  document: Document,
  matted: boolean,
  reader: ByteReader,
  job: Job,
): InterleavedDecoder {
  const { header, mode, palette } = document;
  const { width, height, bitDepth } = header;
  const shape: Shape = {
    width,
    height,
    channels: header.channels as Channels,
    depth: bitDepth > 8 ? 16 : bitDepth === 1 ? 1 : 8,
    layout: bitDepth > 8 || mode === Mode.lab ? 'float' : 'bytes',
    space: SPACES[mode],
  };
  const planes = palette ? 1 : shape.channels;

  async function* strips(workspace: Workspace): Strips {
    const nextRow = await openPlanes(reader, document, planes, workspace, job);
    const writers = Array.from({ length: shape.channels }, (_, channel) =>
      channelWriter(workspace, document, shape, channel),
    );
    const white = workspace.store(Float32Array.from(WHITES[mode] ?? PLAIN_WHITE));
    const buffer = allocateStrip(workspace, shape);
    for (let top = 0; top < height; top += buffer.rows) {
      const rows = Math.min(buffer.rows, height - top);
      for (let row = 0; row < rows; row++) {
        const to = rowAddress(buffer, row);
        let from = 0;
        for (const [channel, write] of writers.entries()) {
          if (channel < planes) from = await nextRow(channel);
          write(from, to);
        }
        if (matted && header.alpha)
          workspace.kernels.psdRemoveMatte(to, width, shape.channels, shape.layout === 'float', white);
      }
      yield sliceRows(buffer, 0, rows);
      await job.pause();
    }
  }

  return {
    shape,
    memory: stripBytes(shape) + planesMemory(document),
    frames: (workspace) => stillFrame(strips(workspace)),
  };
}
