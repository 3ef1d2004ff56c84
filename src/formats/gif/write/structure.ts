import type { Region, Size } from '../../../image/picture.js';
import {
  APPLICATION,
  COMMENT,
  EXTENSION,
  GRAPHIC_CONTROL,
  HAS_PALETTE,
  IMAGE,
  INTERLACED,
} from '../syntax.js';

const MAX_SUB_BLOCK = 255;
const EIGHT_BIT_PRIMARIES = 0x70;

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);
const words = (...values: number[]): number[] => values.flatMap((value) => [value & 0xff, value >> 8]);

/** The bits of an index into `count` colours. */
export const indexBits = (count: number): number => Math.max(1, Math.ceil(Math.log2(count)));

/** Colours have red in their low byte. */
function colourTable(colours: readonly number[]): Uint8Array {
  const table = new Uint8Array(3 << indexBits(colours.length));
  colours.forEach((colour, index) => table.set([colour, colour >> 8, colour >> 16], index * 3));
  return table;
}

const tableFlags = (colours: readonly number[]): number => HAS_PALETTE | (indexBits(colours.length) - 1);

/** `prefix`, and then `data` as sub-blocks with their terminator. */
export function subBlocks(prefix: readonly number[], data: Uint8Array): Uint8Array {
  const blocks = new Uint8Array(prefix.length + data.length + Math.ceil(data.length / MAX_SUB_BLOCK) + 1);
  blocks.set(prefix);
  for (let from = 0, to = prefix.length; from < data.length; from += MAX_SUB_BLOCK, to += MAX_SUB_BLOCK + 1) {
    const block = data.subarray(from, from + MAX_SUB_BLOCK);
    blocks[to] = block.length;
    blocks.set(block, to + 1);
  }
  return blocks;
}

export function screenBlock({ width, height }: Size, colours: readonly number[]): Uint8Array {
  const background = Math.max(colours.indexOf(0), 0);
  const fields = [...words(width, height), tableFlags(colours) | EIGHT_BIT_PRIMARIES, background, 0];
  return Uint8Array.of(...ascii('GIF89a'), ...fields, ...colourTable(colours));
}

/** The file counts repeats after the first play, and a single play needs no block. */
export function loopBlock(plays: number): Uint8Array {
  if (plays === 1) return new Uint8Array(0);
  const repeats = plays === 0 ? 0 : Math.min(plays - 1, 0xffff);
  return subBlocks(
    [EXTENSION, APPLICATION, 11, ...ascii('NETSCAPE2.0')],
    Uint8Array.of(1, ...words(repeats)),
  );
}

export const commentBlock = (comment: Uint8Array): Uint8Array => subBlocks([EXTENSION, COMMENT], comment);

export function controlBlock(disposal: number, ticks: number, transparent: number | undefined): Uint8Array {
  const flags = (disposal << 2) | Number(transparent !== undefined);
  return Uint8Array.of(EXTENSION, GRAPHIC_CONTROL, 4, flags, ...words(ticks), transparent ?? 0, 0);
}

export function descriptorBlock(area: Region, interlaced: boolean, colours?: readonly number[]): Uint8Array {
  const flags = (colours ? tableFlags(colours) : 0) | (interlaced ? INTERLACED : 0);
  const table = colours ? colourTable(colours) : [];
  return Uint8Array.of(IMAGE, ...words(area.x, area.y, area.width, area.height), flags, ...table);
}
