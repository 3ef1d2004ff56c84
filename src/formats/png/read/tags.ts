import { viewOf } from '../../../image/byte-reader.js';
import type { Chromaticity, ColourTags, Header } from '../../../image/header.js';
import { densityOf, INCHES_PER_METRE } from '../../../metadata/density.js';
import { UNIT_METRE } from '../syntax.js';
import type { ChunkReader } from './chunks.js';

/** gAMA and cHRM count in these parts of 1, and the chunks on HDR in those of a nit. */
const [PARTS, PARTS_OF_NIT] = [100_000, 10_000];
const MASTERING_PEAK_AT = 16;

/** A small chunk of a fixed length, and what it adds to the header. */
interface Tag {
  readonly bytes: number;
  take(view: DataView, header: Header): void;
}

/** The first chunk of a kind counts. */
const colourTag = (bytes: number, parse: (view: DataView) => ColourTags | false): Tag => ({
  bytes,
  take(view, header) {
    const tags = parse(view);
    if (tags) header.colourTags = { ...tags, ...header.colourTags };
  },
});

function chromaticities(view: DataView): ColourTags {
  const [white, red, green, blue] = [0, 8, 16, 24].map((at): Chromaticity => [
    view.getUint32(at) / PARTS,
    view.getUint32(at + 4) / PARTS,
  ]);
  return { chromaticities: { white, red, green, blue } };
}

const peakAt = (view: DataView, at: number): ColourTags | false =>
  view.getUint32(at) > 0 && { peakNits: view.getUint32(at) / PARTS_OF_NIT };

const masteringDisplay = colourTag(24, (view) => peakAt(view, MASTERING_PEAK_AT));

/** The picture's own peak says more than that of the display that it was made on. */
const lightLevel: Tag = {
  bytes: 8,
  take(view, header) {
    const peak = peakAt(view, 0);
    if (peak) header.colourTags = { ...header.colourTags, ...peak };
  },
};

const TAGS: Partial<Record<string, Tag>> = {
  // PNG holds RGB, so the only valid matrix is 0.
  cICP: colourTag(
    4,
    (view) =>
      view.getUint8(2) === 0 && {
        codePoints: {
          primaries: view.getUint8(0),
          transfer: view.getUint8(1),
          fullRange: view.getUint8(3) > 0,
        },
      },
  ),
  sRGB: colourTag(1, () => ({ srgb: true })),
  gAMA: colourTag(4, (view) => view.getUint32(0) > 0 && { gamma: view.getUint32(0) / PARTS }),
  cHRM: colourTag(32, chromaticities),
  cLLI: lightLevel,
  mDCV: masteringDisplay,
  // As drafts of the third edition spelt them.
  cLLi: lightLevel,
  mDCv: masteringDisplay,
  pHYs: {
    bytes: 9,
    take(view, { metadata }) {
      if (view.getUint8(8) === UNIT_METRE)
        metadata.density ??= densityOf(view.getUint32(0), view.getUint32(4), INCHES_PER_METRE);
    },
  },
};

/** Takes in the current chunk if it tells of colour or density, which only one before the pixels can. */
export async function takeTag(chunks: ChunkReader, header: Header): Promise<boolean> {
  const tag = TAGS[chunks.type];
  if (tag?.bytes !== chunks.left) return false;
  const data = await chunks.read();
  if (data) tag.take(viewOf(data), header);
  return true;
}
