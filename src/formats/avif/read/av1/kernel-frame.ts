// A frame's settings as the kernels read them: the fields of kernels/av1/read/frame.ts, in their order.
import type { FrameTask } from './frame-task.js';
import { samplesBefore } from './geometry.js';
import { NO_MOTION } from './headers/global-motion.js';
import { isLossless, type SegmentFeatures } from './headers/quantisation.js';
import { REFERENCES } from './headers/references.js';
import { distanceBetween } from './headers/sequence.js';
import { LINE_SET, MATRIX_BYTES, unitBytes } from './memory.js';

type Fields = (number | boolean | undefined)[];

const ABSENT = -1;
const SCALE_BITS = 14;
const PLANE_FIELDS = 15;
const NO_FRAME = new Array<number>(9).fill(0);

const decidesPrediction = ({ reference, isSkipped, hasGlobalMotion }: SegmentFeatures): boolean =>
  reference !== undefined || isSkipped || hasGlobalMotion;

function codingFields({ header, geometry }: FrameTask): Fields {
  const { sequence, opening, size, inter, deltas, segmentation } = header;
  const { segments } = segmentation;
  const tools = sequence.inter;
  return [
    ...[geometry.bitDepth, geometry.shifts.length, size.codedWidth, size.height, size.columns, size.rows],
    ...[
      sequence.superblock / 4,
      size.superresDenominator,
      sequence.hasRecursiveIntra,
      sequence.hasEdgeFilter,
    ],
    ...[tools.hasInterIntra, tools.hasMaskedCompound, tools.hasDualFilter, tools.hasDistanceCompound],
    ...[
      opening.adaptsCdfs,
      opening.hasScreenTools,
      header.hasBlockCopy,
      header.selectsTransformSize,
      header.hasReducedTransforms,
    ],
    ...[
      opening.hasIntegerVectors,
      inter?.hasEighthVectors,
      inter?.interpolation ?? ABSENT,
      inter?.hasMotionModes,
    ],
    ...[
      header.hasLocalWarps,
      header.hasCompound,
      ...(header.skipModePair?.map((index) => index + 1) ?? [0, 0]),
    ],
    ...[
      header.quantisers.baseIndex,
      deltas.indexShift ?? ABSENT,
      deltas.levelShift ?? ABSENT,
      deltas.hasSeparateLevels,
    ],
    ...[
      segmentation.isEnabled,
      segmentation.updatesMap,
      segmentation.predictsMap,
      segments.some(decidesPrediction),
    ],
    Math.max(segments.map(({ isActive }) => isActive).lastIndexOf(true), 0),
  ];
}

function filterFields({ header: { cdef, loopFilter } }: FrameTask): Fields {
  const strengths = new Uint8Array(16);
  for (const [index, [luma, chroma]] of cdef?.strengths.entries() ?? [])
    [strengths[index], strengths[8 + index]] = [luma, chroma];
  const modeDeltas = loopFilter.usesDeltas ? loopFilter.deltas.slice(-2) : [0, 0];
  return [
    cdef?.indexBits ?? ABSENT,
    cdef?.damping,
    ...new Int32Array(strengths.buffer),
    loopFilter.sharpness,
    ...modeDeltas,
  ];
}

/** The map that a frame's segments are predicted from, or 0. */
export function previousSegmentsOf({ header: { size }, primary }: FrameTask): number {
  if (!primary?.header.segmentation.isEnabled) return 0;
  return primary.header.size.columns === size.columns && primary.header.size.rows === size.rows
    ? primary.store.segments
    : 0;
}

function memoryFields(task: FrameTask): Fields {
  const { header, filters, blocks, store } = task;
  const { sequence, inter } = header;
  return [
    task.geometry.mapColumns,
    ...[
      filters.deblocks && blocks.lumaEdges.address,
      blocks.chromaEdges.address,
      filters.hasCdef && blocks.cdefMap.address,
    ],
    blocks.motionMap.address,
    ...(store ? [store.segments, -1] : [blocks.segmentMap.address, sequence.superblock / 2 - 1]),
    previousSegmentsOf(task),
    sequence.inter.hasMotionField && store?.vectors,
    inter?.usesMotionField && blocks.motionField.address,
    ...[blocks.aboveBlocks, blocks.aboveNibbles, blocks.tools, blocks.scratch].map(({ address }) => address),
  ];
}

function planeFields({ header, geometry, blocks, strip, store }: FrameTask): Fields {
  const { quantisers, size } = header;
  const rowsAbove = geometry.planesAt(blocks.rowAbove.address, LINE_SET);
  const fields = geometry.shifts.flatMap(({ x, y }, plane): Fields => {
    const { type, unitLog2 } = header.restoration?.[plane] ?? { type: 0, unitLog2: 0 };
    const unitsIn = (samples: number): number => Math.max(Math.round(samples / 2 ** unitLog2), 1);
    return [
      ...[x, y, strip[plane].address, strip[plane].stride, rowsAbove[plane].address],
      ...[
        store?.planes[plane].address,
        store?.planes[plane].stride,
        quantisers.planes[plane].dc,
        quantisers.planes[plane].ac,
      ],
      quantisers.matrixLevels[plane] !== undefined && blocks.matrices.address + plane * MATRIX_BYTES,
      ...[type, blocks.units.address + plane * unitBytes(geometry), unitLog2],
      ...[unitsIn(samplesBefore(size.width, x)), unitsIn(samplesBefore(size.height, y))],
    ];
  });
  return fields.concat(new Array<number>(3 * PLANE_FIELDS - fields.length).fill(0));
}

function segmentFields({ header: { segmentation, loopFilter, quantisers } }: FrameTask): Fields {
  return segmentation.segments.flatMap((segment) => [
    ...loopFilter.levels,
    ...segment.levelDeltas,
    ...[
      segment.indexDelta,
      segment.reference ?? ABSENT,
      segment.isSkipped,
      segment.hasGlobalMotion,
      isLossless(quantisers, segment),
    ],
  ]);
}

/** A frame may be predicted from one that is up to twice as large, or 16 times as small. */
function storedFields({ header: { size }, references }: FrameTask, index: number): Fields {
  const frame = references[index];
  if (!frame) return NO_FRAME;
  const sides = [
    [frame.header.size.width, size.codedWidth],
    [frame.header.size.height, size.height],
  ];
  if (sides.some(([its, own]) => its > 2 * own || own > 16 * its)) return NO_FRAME;
  const [luma, cb = luma, cr = luma] = frame.store.planes;
  const scales = sides.map(([its, own]) => Math.floor((its * 2 ** SCALE_BITS + (own >> 1)) / own));
  return [
    luma.address,
    cb.address,
    cr.address,
    luma.stride,
    cb.stride,
    ...sides.map(([its]) => its),
    ...scales,
  ];
}

function referenceFields(task: FrameTask): Fields {
  const { sequence, opening, inter, loopFilter, globalMotion } = task.header;
  const levelDelta = (reference: number): number =>
    loopFilter.usesDeltas ? loopFilter.deltas[reference] : 0;
  const fields: Fields = [...NO_MOTION.warp, NO_MOTION.kind, levelDelta(0), 0, 0, ...NO_FRAME];
  for (let index = 0; inter && index < REFERENCES; index++) {
    const hint = inter.hints[index];
    fields.push(...globalMotion[index].warp, globalMotion[index].kind, levelDelta(index + 1));
    fields.push(
      distanceBetween(sequence, opening.orderHint, hint),
      distanceBetween(sequence, hint, opening.orderHint),
    );
    fields.push(...storedFields(task, index));
  }
  return fields;
}

export function storeSettings(task: FrameTask): void {
  const parts = [codingFields, filterFields, memoryFields, planeFields, segmentFields, referenceFields];
  let at = task.blocks.settings.address / 4;
  for (const part of parts) for (const field of part(task)) task.workspace.ints[at++] = Number(field ?? 0);
}
