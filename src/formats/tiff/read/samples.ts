import { corrupt } from '../../../image/errors.js';
import { rowBytes, sampleBytes, type Channels, type Shape } from '../../../image/picture.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { Storage } from './storage.js';
import { Photometric, Tag } from '../tags.js';

/** Makes a row of the picture from the same row of each plane, and gives its address. */
export type RowMaker = (planeRows: readonly number[]) => number;

export function shapeOf({ header, bits, photometric }: Storage): Shape {
  const bilevel = bits === 1 && photometric !== Photometric.Palette;
  return {
    width: header.width,
    height: header.height,
    channels: header.channels as Channels,
    depth: bits > 8 ? 16 : bilevel ? 1 : 8,
    layout: bits > 8 ? 'float' : 'bytes',
    ...(header.colorSpace === 'cmyk' && { space: 'cmyk' }),
  };
}

/** The red, green and blue of each index, as bytes. */
export async function readColourMap({
  directory,
  photometric,
  bits,
}: Storage): Promise<Uint8Array[] | undefined> {
  if (photometric !== Photometric.Palette) return undefined;
  const size = 2 ** bits;
  const map = await directory.numbers(Tag.ColorMap, 3 * size);
  if (map.length < 3 * size) throw corrupt('The TIFF is a palette image without a full colour map.');
  // Entries have 16 bits. Some writers store 8, and some fill the low byte with zeros.
  const shift = map.some((level) => level > 255) ? 8 : 0;
  const levels = Uint8Array.from(map, (level) => level >> shift);
  return [0, 1, 2].map((channel) => levels.subarray(channel * size, (channel + 1) * size));
}

export function rowMaker(
  workspace: Workspace,
  storage: Storage,
  colourMap?: readonly Uint8Array[],
): RowMaker {
  const { bits, floating, planes, step, alpha, photometric } = storage;
  const { kernels } = workspace;
  const shape = shapeOf(storage);
  const { width, channels } = shape;
  const negative = photometric === Photometric.WhiteIsZero;
  if (bits === 8 && step === channels && !colourMap && !negative && !alpha?.associated) return ([row]) => row;

  const to = workspace.allocate(rowBytes(shape));
  const full = floating ? 1 : 2 ** bits - 1;
  const unpackers = Array.from({ length: channels }, (_, channel) => {
    const isAlpha = alpha !== undefined && channel === channels - 1;
    const sample = isAlpha ? alpha.sample : colourMap ? 0 : channel;
    const [plane, first] = planes > 1 ? [sample, 0] : [0, sample];
    const [scale, offset] = negative && !isAlpha ? [-1 / full, 1] : [1 / full, 0];
    const target = to + channel * sampleBytes(shape);
    if (bits > 8) {
      return (rows: readonly number[]): void =>
        kernels.unpackChannelFloats(
          rows[plane],
          first,
          step,
          bits,
          floating,
          scale,
          offset,
          width,
          channels,
          target,
        );
    }
    const levels = Uint8Array.from({ length: full + 1 }, (_, value) =>
      Math.round(255 * (offset + scale * value)),
    );
    const table = workspace.store(colourMap && !isAlpha ? colourMap[channel] : levels);
    return (rows: readonly number[]): void =>
      kernels.unpackChannelBytes(rows[plane], first, step, bits, table, width, channels, target);
  });
  const unassociate = bits > 8 ? kernels.unassociateFloats : kernels.unassociateBytes;
  return (planeRows) => {
    for (const unpack of unpackers) unpack(planeRows);
    if (alpha?.associated) unassociate(to, width, channels);
    return to;
  };
}
