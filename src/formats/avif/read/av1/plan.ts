// How much memory a stream is expected to take.
import { ScanlineError } from '../../../../image/errors.js';
import type { DecodeRequest } from '../../../../isobmff/planes/codec.js';
import { storeBytes } from './frame-store.js';
import { filtersOf, needsOf } from './frame-task.js';
import type { Geometry } from './geometry.js';
import { HeaderBits } from './headers/bits.js';
import { readFrameHeader, type FrameHeader } from './headers/frame.js';
import { emptySlots } from './headers/opening.js';
import { SLOTS } from './headers/references.js';
import type { SequenceHeader } from './headers/sequence.js';
import { blockSizes, grossBytes } from './memory.js';
import { lastLayerOf, layersOf } from './start.js';
import { isWanted, startsFrame, unitsIn } from './units.js';

/** Undefined if it is not in the head, or cannot be read there. The decoder will then say why. */
function firstFrameOf(
  request: DecodeRequest,
  sequence: SequenceHeader,
  layers: number,
): { header: FrameHeader; layer: number } | undefined {
  for (const [unit, body] of unitsIn(request.head)) {
    if (!startsFrame(unit) || !isWanted(unit, layers)) continue;
    try {
      const header = readFrameHeader(new HeaderBits(body), sequence, unit, emptySlots());
      return typeof header === 'number' ? undefined : { header, layer: unit.spatialId };
    } catch (error) {
      if (error instanceof ScanlineError) return undefined;
      throw error;
    }
  }
  return undefined;
}

/**
 * The bytes of a decoder's blocks. A still whose first frame is its last is planned for that frame, and all else
 * for any.
 */
export function plannedBytes(request: DecodeRequest, sequence: SequenceHeader, geometry: Geometry): number {
  const { kind, longest: length, reduction } = request;
  const layers = layersOf(sequence, request);
  const lastLayer = lastLayerOf(layers, request);
  const first = firstFrameOf(request, sequence, layers);
  const isSingle =
    kind !== 'frames' && (!first || (first.header.opening.isShown && first.layer >= lastLayer));
  const known = isSingle && kind === 'still' ? first?.header : undefined;
  const needs = known
    ? needsOf(known, filtersOf(known, reduction), length)
    : {
        superblock: sequence.superblock,
        tileColumns: Math.max((first?.header.tiles.columnStarts.length ?? 0) - 1, 2),
        length,
        deblocks: true,
        hasStripes: true,
        hasVectors: true,
        isInter: !isSingle,
        hasGrain: sequence.hasGrain,
      };
  // The last layer of a still is given out while it is decoded, and needs a store only for block copy.
  const stores = kind === 'frames' ? SLOTS + 1 : known ? Number(known.hasBlockCopy) : Math.max(lastLayer, 1);
  const blocks = Object.values(blockSizes(geometry, needs)).reduce(
    (sum, bytes) => sum + grossBytes(bytes),
    0,
  );
  return blocks + stores * grossBytes(storeBytes(geometry));
}
