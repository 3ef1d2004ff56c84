import { corrupt } from '../../../image/errors.js';
import { rowBytes, sampleBytes, type Channels, type Shape } from '../../../image/picture.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { Storage } from './storage.js';
import { Photometric, Tag } from '../tags.js';

/** Makes a row of the picture from the same row of each plane, and gives its address. */
export type RowMaker = (planeRows: readonly number[]) => number;

/** With alpha, CMYK has five channels. */
export function shapeOf({ header, bits, photometric, space }: Storage): Shape {
  const bilevel = bits === 1 && photometric !== Photometric.Palette;
  return {
    width: header.width,
    height: header.height,
    channels: header.channels as Channels,
    depth: bits > 8 ? 16 : bilevel ? 1 : 8,
    layout: bits > 8 || header.colorSpace === 'lab' ? 'float' : 'bytes',
    space,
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

/** A sample's value is `offset + scale * sample`. Signed ones span the whole range of their type. */
function meaningOf(
  { bits, floating, signed, photometric, header }: Storage,
  channel: number | 'alpha',
): { signed: boolean; scale: number; offset: number } {
  const full = floating ? 1 : 2 ** bits - 1;
  if (header.colorSpace === 'lab') {
    if (channel === 'alpha' || channel === 0)
      return { signed: false, scale: 1 / (floating && channel === 0 ? 100 : full), offset: 0 };
    // The top byte of a or b counts in whole units: from 0 for CIE's Lab, and from 128 for ICC's.
    const centred = floating || photometric === Photometric.CieLab;
    return {
      signed: centred && !floating,
      scale: (floating ? 1 : 2 ** (8 - bits)) / 255,
      offset: 0.5 - (centred ? 0 : 128 / 255),
    };
  }
  const zero = signed ? 2 ** (bits - 1) / full : 0;
  const negative = photometric === Photometric.WhiteIsZero && channel !== 'alpha';
  return negative
    ? { signed, scale: -1 / full, offset: 1 - zero }
    : { signed, scale: 1 / full, offset: zero };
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
  const floats = shape.layout === 'float';
  const asStored = !floats && !storage.signed && photometric !== Photometric.WhiteIsZero;
  if (bits === 8 && step === channels && !colourMap && asStored && !alpha?.associated) return ([row]) => row;

  const to = workspace.allocate(rowBytes(shape));
  const unpackers = Array.from({ length: channels }, (_, channel) => {
    const isAlpha = alpha !== undefined && channel === channels - 1;
    const sample = isAlpha ? alpha.sample : colourMap ? 0 : channel;
    const [plane, first] = planes > 1 ? [sample, 0] : [0, sample];
    const { signed, scale, offset } = meaningOf(storage, isAlpha ? 'alpha' : channel);
    const target = to + channel * sampleBytes(shape);
    if (floats) {
      return (rows: readonly number[]): void =>
        kernels.unpackChannelFloats(
          rows[plane],
          first,
          step,
          bits,
          floating,
          signed,
          scale,
          offset,
          width,
          channels,
          target,
        );
    }
    const levels = Uint8Array.from({ length: 2 ** bits }, (_, value) =>
      Math.round(255 * (offset + scale * (signed && 2 * value >= 2 ** bits ? value - 2 ** bits : value))),
    );
    const table = workspace.store(colourMap && !isAlpha ? colourMap[channel] : levels);
    return (rows: readonly number[]): void =>
      kernels.unpackChannelBytes(rows[plane], first, step, bits, table, width, channels, target);
  });
  const unassociate = floats ? kernels.unassociateFloats : kernels.unassociateBytes;
  return (planeRows) => {
    for (const unpack of unpackers) unpack(planeRows);
    if (alpha?.associated && storage.header.colorSpace !== 'lab') unassociate(to, width, channels);
    return to;
  };
}
