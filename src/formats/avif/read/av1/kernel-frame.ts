// A frame's settings as the kernels read them: the fields of kernels/av1/read/frame.ts, in their order.
import type { StoredFrame } from './frame-store.js';
import type { FrameTask } from './frame-task.js';
import { samplesBefore } from './geometry.js';
import { NO_MOTION } from './headers/global-motion.js';
import { isLossless, type SegmentFeatures } from './headers/quantisation.js';
import { REFERENCES } from './headers/references.js';
import { distanceBetween } from './headers/sequence.js';
import type { FrameSize } from './headers/size.js';
import { LINE_SET, MATRIX_BYTES, unitBytes } from './memory.js';

/** Appends fields. What is undefined or false is 0. */
type Put = (...fields: (number | boolean | undefined)[]) => void;

const ABSENT = -1;
const SCALE_BITS = 14;

const decidesPrediction = ({ reference, isSkipped, hasGlobalMotion }: SegmentFeatures): boolean =>
  reference !== undefined || isSkipped || hasGlobalMotion;

function putCoding(put: Put, { header, geometry }: FrameTask): void {
  const { sequence, opening, size, inter, deltas, segmentation, skipModePair: pair } = header;
  const { segments } = segmentation;
  const tools = sequence.inter;
  put(geometry.bitDepth, geometry.shifts.length, size.codedWidth, size.height, size.columns, size.rows);
  put(sequence.superblock / 4, size.superresDenominator, sequence.hasRecursiveIntra, sequence.hasEdgeFilter);
  put(tools.hasInterIntra, tools.hasMaskedCompound, tools.hasDualFilter, tools.hasDistanceCompound);
  put(opening.adaptsCdfs, opening.hasScreenTools, header.hasBlockCopy);
  put(header.selectsTransformSize, header.hasReducedTransforms);
  put(opening.hasIntegerVectors, inter?.hasEighthVectors, inter?.interpolation ?? ABSENT);
  put(inter?.hasMotionModes, header.hasLocalWarps, header.hasCompound);
  put(pair && pair[0] + 1, pair && pair[1] + 1);
  put(header.quantisers.baseIndex, deltas.indexShift ?? ABSENT, deltas.levelShift ?? ABSENT);
  put(deltas.hasSeparateLevels, segmentation.isEnabled, segmentation.updatesMap, segmentation.predictsMap);
  put(
    segments.some(decidesPrediction),
    segments.reduce((last, { isActive }, index) => (isActive ? index : last), 0),
  );
}

function putFilters(put: Put, { header: { cdef, loopFilter } }: FrameTask): void {
  const words = [0, 0, 0, 0];
  cdef?.strengths.forEach(([luma, chroma], index) => {
    words[index >> 2] |= luma << (8 * (index & 3));
    words[2 + (index >> 2)] |= chroma << (8 * (index & 3));
  });
  const { sharpness, usesDeltas, deltas } = loopFilter;
  put(cdef?.indexBits ?? ABSENT, cdef?.damping, ...words);
  put(sharpness, usesDeltas && deltas[REFERENCES + 1], usesDeltas && deltas[REFERENCES + 2]);
}

/** The map that a frame's segments are predicted from, or 0. */
export function previousSegmentsOf({ header: { size }, primary }: FrameTask): number {
  if (!primary?.header.segmentation.isEnabled) return 0;
  return primary.header.size.columns === size.columns && primary.header.size.rows === size.rows
    ? primary.store.segments
    : 0;
}

function putMemory(put: Put, task: FrameTask): void {
  const { header, filters, blocks, store } = task;
  const { sequence, inter } = header;
  put(task.geometry.mapColumns, filters.deblocks && blocks.lumaEdges.address, blocks.chromaEdges.address);
  put(filters.hasCdef && blocks.cdefMap.address, blocks.motionMap.address);
  if (store) put(store.segments, -1);
  else put(blocks.segmentMap.address, sequence.superblock / 2 - 1);
  put(previousSegmentsOf(task), sequence.inter.hasMotionField && store?.vectors);
  put(inter?.usesMotionField && blocks.motionField.address);
  put(blocks.aboveBlocks.address, blocks.aboveNibbles.address, blocks.tools.address, blocks.scratch.address);
}

/** Grey has luma's fields three times. */
function putPlanes(put: Put, { header, geometry, blocks, strip, store }: FrameTask): void {
  const { quantisers, size } = header;
  const rowsAbove = geometry.planesAt(blocks.rowAbove.address, LINE_SET);
  for (const plane of strip.length > 1 ? [0, 1, 2] : [0, 0, 0]) {
    const { x, y } = geometry.shifts[plane];
    const { type, unitLog2 } = header.restoration?.[plane] ?? { type: 0, unitLog2: 0 };
    const unitsIn = (samples: number): number => Math.max(Math.round(samples / (1 << unitLog2)), 1);
    put(x, y, strip[plane].address, strip[plane].stride, rowsAbove[plane].address);
    put(store?.planes[plane].address, store?.planes[plane].stride);
    put(quantisers.planes[plane].dc, quantisers.planes[plane].ac);
    put(quantisers.matrixLevels[plane] !== undefined && blocks.matrices.address + plane * MATRIX_BYTES);
    put(type, blocks.units.address + plane * unitBytes(geometry), unitLog2);
    put(unitsIn(samplesBefore(size.width, x)), unitsIn(samplesBefore(size.height, y)));
  }
}

function putSegments(put: Put, { header: { segmentation, loopFilter, quantisers } }: FrameTask): void {
  for (const segment of segmentation.segments) {
    put(...loopFilter.levels);
    put(...segment.levelDeltas);
    put(segment.indexDelta, segment.reference ?? ABSENT, segment.isSkipped, segment.hasGlobalMotion);
    put(isLossless(quantisers, segment));
  }
}

/** A frame may be predicted from one that is up to twice as large, or 16 times as small. */
const isInReach = (its: number, own: number): boolean => its <= 2 * own && own <= 16 * its;
const scaleOf = (its: number, own: number): number => Math.floor((its * 2 ** SCALE_BITS + (own >> 1)) / own);

function putStored(put: Put, { codedWidth, height }: FrameSize, frame?: StoredFrame): void {
  const its = frame?.header.size;
  if (!frame || !its || !isInReach(its.width, codedWidth) || !isInReach(its.height, height))
    return put(0, 0, 0, 0, 0, 0, 0, 0, 0);
  const { planes } = frame.store;
  const [luma, cb, cr] = planes.length > 1 ? planes : [planes[0], planes[0], planes[0]];
  put(luma.address, cb.address, cr.address, luma.stride, cb.stride);
  put(its.width, its.height, scaleOf(its.width, codedWidth), scaleOf(its.height, height));
}

function putReferences(put: Put, { header, references }: FrameTask): void {
  const { sequence, opening, size, inter, loopFilter, globalMotion } = header;
  put(...NO_MOTION.warp);
  put(NO_MOTION.kind, loopFilter.usesDeltas && loopFilter.deltas[0], 0, 0);
  putStored(put, size);
  for (let index = 0; inter && index < REFERENCES; index++) {
    const hint = inter.hints[index];
    put(...globalMotion[index].warp);
    put(globalMotion[index].kind, loopFilter.usesDeltas && loopFilter.deltas[index + 1]);
    put(
      distanceBetween(sequence, opening.orderHint, hint),
      distanceBetween(sequence, hint, opening.orderHint),
    );
    putStored(put, size, references[index]);
  }
}

export function storeSettings(task: FrameTask): void {
  const { ints } = task.workspace;
  let at = task.blocks.settings.address / 4;
  const put: Put = (...fields) => {
    for (const field of fields) ints[at++] = typeof field === 'number' ? field : field ? 1 : 0;
  };
  for (const part of [putCoding, putFilters, putMemory, putPlanes, putSegments, putReferences])
    part(put, task);
}
