import { isGrey, type Picture, type Shape } from '../../../image/picture.js';
import { allocateStrip, stripBytes } from '../../../image/strip.js';
import type { Encoder, InterleavedEncoding, WriteContext } from '../../../image/format.js';
import { planIndexed } from './indexed.js';
import { COLOUR_TYPES, GREY, GREY_ALPHA, MAX_PALETTE_ENTRIES, RGB, RGBA } from '../syntax.js';
import { convertRows, fileMemory, writeFile } from './structure.js';

/** A palette needs the whole picture in memory. Past this size, streaming matters more than staying indexed. */
const MAX_INHERITING_PIXELS = 2 ** 26;

/** Leaves room for the colours that resizing mixes, without letting a small file grow much. */
const inheritedColours = (entries: number): number =>
  Math.min(Math.max(4 * entries, 32), MAX_PALETTE_ENTRIES);

/** Writes the picture's own channels, at the least depth that PNG has for them and that is no less than asked. */
export function planDirect(picture: Picture, context: WriteContext): InterleavedEncoding {
  const { width, height, channels } = picture;
  const colourType = [GREY, GREY_ALPHA, RGB, RGBA][channels - 1];
  const wanted = context.options.depth ?? picture.depth;
  const bitDepth = COLOUR_TYPES[colourType]?.depths.find((depth) => depth >= wanted) ?? 16;
  const outline = { width, height, context, storage: { colourType, samples: channels, bitDepth } };
  const shape: Shape = { ...picture, layout: bitDepth === 16 ? 'float' : 'bytes' };
  return {
    layout: shape.layout,
    memory: fileMemory(outline) + (bitDepth === 8 ? 0 : stripBytes(shape)),
    encode(frames, _, workspace) {
      if (bitDepth === 8) return writeFile(workspace, outline, frames);
      const { kernels } = workspace;
      const stored = convertRows(frames, allocateStrip(workspace, shape), (from, to) =>
        bitDepth === 16
          ? kernels.floatsToWideSamples(from, width * channels, to)
          : kernels.packSamples(from, width, bitDepth, 2 ** bitDepth - 1, to),
      );
      return writeFile(workspace, outline, stored);
    },
  };
}

export const pngEncoder: Encoder = {
  alpha: true,
  animation: true,
  carries: ['text', 'pngText', 'exif', 'xmp', 'density'],
  profiles: ['gray', 'srgb'],
  inherit: ({ paletteSize, animated, width, height }) =>
    paletteSize === undefined || animated || width * height > MAX_INHERITING_PIXELS
      ? {}
      : { colors: inheritedColours(paletteSize) },
  plan(picture, context) {
    const { colors, depth } = context.options;
    // A palette holds 8-bit RGB, which a grey profile cannot describe.
    const indexable = (depth ?? 8) <= 8 && !(isGrey(picture) && context.metadata.profile);
    return colors !== undefined && indexable
      ? planIndexed(picture, Math.min(colors, 2 ** (depth ?? 8)), context)
      : planDirect(picture, context);
  },
};
