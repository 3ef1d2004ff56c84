import { deflateSync } from 'node:zlib';
import { cannotApply } from '../../../image/errors.js';
import { hasAlpha, isGrey, type Picture } from '../../../image/picture.js';
import { rowAddress, type Strips } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { Encoder, InterleavedEncoding, WriteContext } from '../../../image/format.js';
import {
  directoryBytes,
  longsField,
  padded,
  shortsField,
  writeDirectory,
  type Field,
} from '../../../metadata/fields.js';
import { describingParts } from './metadata.js';
import { HighWater } from '../read/file.js';
import { Compression, ExtraSample, Photometric, Predictor, Tag } from '../tags.js';

const STRIP_BYTES = 128 * 1024;
const DEFAULT_LEVEL = 6;
const MAX_FILE_BYTES = 2 ** 32 - 1;

interface Plan extends Picture {
  readonly bits: 1 | 8 | 16;
  readonly rowBytes: number;
  readonly stripRows: number;
}

function planOf(picture: Picture, depth: number = picture.depth): Plan {
  const bilevel = depth === 1 && picture.depth === 1 && picture.channels === 1;
  const bits = depth > 8 ? 16 : bilevel ? 1 : 8;
  const rowBytes = Math.ceil((picture.width * picture.channels * bits) / 8);
  return {
    ...picture,
    bits,
    rowBytes,
    stripRows: Math.min(Math.ceil(STRIP_BYTES / rowBytes), picture.height),
  };
}

function pageFields(plan: Plan): Field[] {
  return [
    longsField(Tag.ImageWidth, [plan.width]),
    longsField(Tag.ImageLength, [plan.height]),
    shortsField(Tag.BitsPerSample, Array<number>(plan.channels).fill(plan.bits)),
    shortsField(Tag.Compression, [Compression.Deflate]),
    shortsField(Tag.PhotometricInterpretation, [isGrey(plan) ? Photometric.BlackIsZero : Photometric.Rgb]),
    shortsField(Tag.SamplesPerPixel, [plan.channels]),
    longsField(Tag.RowsPerStrip, [plan.stripRows]),
    shortsField(Tag.PlanarConfiguration, [1]),
    ...(plan.bits > 1 ? [shortsField(Tag.Predictor, [Predictor.Horizontal])] : []),
    ...(hasAlpha(plan) ? [shortsField(Tag.ExtraSamples, [ExtraSample.UnassociatedAlpha])] : []),
  ];
}

/** Gives a function that stores a row of the picture at an address, ready to be compressed. */
function rowPacker(workspace: Workspace, plan: Plan): (from: number, to: number) => void {
  const { kernels, bytes } = workspace;
  const { width, channels, bits } = plan;
  if (bits === 8) return (from, to) => kernels.takeDifferences(from, width * channels, channels, 1, to);
  if (bits === 1) {
    return (from, to) => {
      bytes.fill(0, to, to + plan.rowBytes);
      for (let x = 0; x < width; x++) bytes[to + (x >> 3)] |= (bytes[from + x] & 0x80) >> (x & 7);
    };
  }
  const shorts = workspace.allocate(plan.rowBytes);
  return (from, to) => {
    kernels.floatsToLittleShorts(from, width * channels, shorts);
    kernels.takeDifferences(shorts, width * channels, channels, 2, to);
  };
}

/** Gives a function that compresses a frame. Its strips are held, as the directory before them gives their lengths. */
function pageCompressor(
  workspace: Workspace,
  plan: Plan,
  context: WriteContext,
): (strips: Strips) => Promise<Uint8Array[]> {
  const { job, options } = context;
  const level = Math.min(Math.max(options.effort ?? DEFAULT_LEVEL, 1), 9);
  const pack = rowPacker(workspace, plan);
  const buffer = workspace.allocate(plan.stripRows * plan.rowBytes);
  const held = new HighWater(job, 'a compressed TIFF page');
  return async (strips) => {
    const parts: Uint8Array[] = [];
    let [y, length] = [0, 0];
    for await (const strip of strips) {
      for (let row = 0; row < strip.rows; row++) {
        const to = buffer + (y++ % plan.stripRows) * plan.rowBytes;
        pack(rowAddress(strip, row), to);
        if (y % plan.stripRows !== 0 && y < plan.height) continue;
        const part = new Uint8Array(
          deflateSync(workspace.bytes.subarray(buffer, to + plan.rowBytes), { level }),
        );
        parts.push(part);
        await held.hold((length += part.length));
        await job.pause();
      }
    }
    return parts;
  };
}

/** The directory for a page at `offset`, its strips, and the offset after them. */
function layOutPage(
  fields: Field[],
  strips: Uint8Array[],
  offset: number,
  last: boolean,
): [Uint8Array[], number] {
  const lengths = strips.map(({ length }) => length);
  const withStrips = (offsets: number[]): Field[] => [
    ...fields,
    longsField(Tag.StripOffsets, offsets),
    longsField(Tag.StripByteCounts, lengths),
  ];
  let end = offset + directoryBytes(withStrips(lengths));
  const offsets = lengths.map((length) => (end += length) - length);
  if (end > MAX_FILE_BYTES) throw cannotApply('The result is too large for a TIFF, which holds 4 GiB.');
  const next = last ? end : padded(end);
  const directory = writeDirectory(withStrips(offsets), offset, last ? 0 : next);
  return [[directory, ...strips, new Uint8Array(next - end)], next];
}

/** Writes deflate-compressed strips, and a page for each frame. */
export const tiffEncoder: Encoder = {
  alpha: true,
  animation: true,
  profiles: ['gray', 'srgb'],
  carries: ['exif', 'xmp', 'iptc', 'density'],
  plan(picture, context): InterleavedEncoding {
    const plan = planOf(picture, context.options.depth);
    return {
      layout: plan.bits === 16 ? 'float' : 'bytes',
      memory: (2 * plan.stripRows + 1) * plan.rowBytes,
      async *encode(frames, _, workspace) {
        const { head, described } = describingParts(context.metadata);
        const fields = [...pageFields(plan), ...described];
        const compress = pageCompressor(workspace, plan, context);
        const start = head.length;
        let offset = start;
        let pending: Uint8Array[] | undefined;
        const flush = (strips: Uint8Array[], last: boolean): Uint8Array[] => {
          const opening = offset === start ? [head] : [];
          const [chunks, next] = layOutPage(fields, strips, offset, last);
          offset = next;
          return [...opening, ...chunks];
        };
        for await (const { strips } of frames) {
          if (pending) yield* flush(pending, false);
          pending = await compress(strips);
        }
        if (pending) yield* flush(pending, true);
      },
    };
  },
};
