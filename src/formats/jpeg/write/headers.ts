import { Marker } from '../markers.js';
import { ZIGZAG } from '../tables.js';
import type { HuffmanTable, Spectrum } from './entropy.js';
import type { Component, FrameLayout } from './frame.js';
import { join, segmentParts, word } from './structure.js';

/** The quantiser's tables and the frame header. Cr shares the steps of Cb unless it has its own. */
export function frameSegments(
  frame: FrameLayout,
  steps: readonly Uint8Array[],
  progressive: boolean,
): Uint8Array {
  const { width, height, components } = frame;
  return join([
    ...steps.flatMap((table, id) =>
      segmentParts(
        Marker.DQT,
        [id],
        ZIGZAG.map((place) => table[place]),
      ),
    ),
    ...segmentParts(
      progressive ? Marker.SOF2 : Marker.SOF0,
      [8, ...word(height), ...word(width), components.length],
      ...components.map(({ id, sampling }) => [
        id,
        (sampling.x << 4) | sampling.y,
        Math.min(id, steps.length) - 1,
      ]),
    ),
  ]);
}

/** A scan's Huffman tables and its header. */
export function scanHeader(
  tables: readonly HuffmanTable[],
  components: readonly Component[],
  { first, last, shift = 0, refines }: Spectrum,
): Uint8Array {
  const selectors = components.map(({ id, table }) => [
    id,
    (first === 0 ? table << 4 : 0) | (last > 0 ? table : 0),
  ]);
  return join([
    ...tables.flatMap(({ kind, id, counts, symbols }) =>
      segmentParts(Marker.DHT, [(kind === 'ac' ? 0x10 : 0) | id], counts, symbols),
    ),
    ...segmentParts(Marker.SOS, [components.length], ...selectors, [
      first,
      last,
      (refines ? (shift + 1) << 4 : 0) | shift,
    ]),
  ]);
}
