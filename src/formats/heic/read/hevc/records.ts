// Writes what the kernels are told, as 32-bit fields in the order of kernels/hevc/picture.ts and tile.ts.
import type { Workspace } from '../../../../workspace/workspace.js';
import { heldRowsOf, MATRIX_BYTES, MATRIX_COUNT, type Buffers } from './buffers.js';
import type { Pps } from './pps.js';
import type { ScalingLists } from './scaling-lists.js';
import type { Run } from './segments.js';
import type { Sps } from './sps.js';

/** No sample can take more bits than this, with its share of the other syntax. */
const MAX_SAMPLE_BITS = 64;
/** For SAO, and for what the arithmetic decoder reads ahead. */
const MAX_CTB_EXTRA_BYTES = 256;

type Fields = Readonly<Record<string, number | boolean>>;

/** Gives the address after them. */
function writeFields({ ints }: Workspace, address: number, fields: Fields): number {
  let index = address / 4;
  for (const value of Object.values(fields)) ints[index++] = Number(value);
  return 4 * index;
}

export function maxCtbBytes({ facts: { chroma } }: Sps, log2CtbSize: number): number {
  const samples = 4 ** log2CtbSize * (chroma ? 1 + 2 / (chroma.x * chroma.y) : 1);
  return (samples * MAX_SAMPLE_BITS) / 8 + MAX_CTB_EXTRA_BYTES;
}

function writeScalingFactors({ bytes, kernels }: Workspace, address: number, lists: ScalingLists): void {
  const list = address + MATRIX_COUNT * MATRIX_BYTES;
  for (const [index, { factors, dc }] of lists.flat().entries()) {
    bytes.set(factors, list);
    kernels.hevcExpandScalingList(list, dc, 2 + Math.floor(index / 3), address + index * MATRIX_BYTES);
  }
}

function pictureFields(pps: Pps, buffers: Buffers, filtered: boolean): Fields {
  const { sps } = pps;
  const { blocks, pcm, range } = sps;
  return {
    width: sps.coded.width,
    height: sps.coded.height,
    chromaFormat: sps.chromaFormat,
    log2CtbSize: blocks.log2CtbSize,
    log2MinCbSize: blocks.log2MinCbSize,
    log2MinTbSize: blocks.log2MinTbSize,
    log2MaxTbSize: blocks.log2MaxTbSize,
    maxTransformDepth: blocks.maxTransformDepth,
    log2MinPcmSize: pcm?.log2MinSize ?? 0,
    log2MaxPcmSize: pcm?.log2MaxSize ?? 0,
    pcmUnfiltered: pcm?.unfiltered ?? false,
    strongSmoothing: sps.strongSmoothing,
    skipRotation: range.skipRotation,
    skipContexts: range.skipContexts,
    implicitRdpcm: range.implicitRdpcm,
    smoothingDisabled: range.smoothingDisabled,
    persistentRice: range.persistentRice,
    signHiding: pps.signHiding,
    log2MaxSkipSize: pps.range.log2MaxSkipSize,
    log2QpGroupSize: pps.log2QpGroupSize,
    log2ChromaQpGroupSize: pps.range.log2ChromaQpGroupSize,
    chromaQpOffsetCount: pps.range.chromaQpOffsets.length / 2,
    bypassEnabled: pps.bypass,
    wavefronts: pps.wavefronts,
    filterAcrossTiles: pps.tiles.filterAcross,
    crossComponent: pps.range.crossComponent,
    filtered,
    heldRows: heldRowsOf(sps),
    wideOutput: buffers.sampleBytes === 2,
    maxCtbBytes: maxCtbBytes(sps, blocks.log2CtbSize),
    ctbs: buffers.ctbs,
    blocks: buffers.blocks,
    blockStride: buffers.blockStride,
    scalingFactors: pps.scalingLists ? buffers.scalingFactors : 0,
  };
}

/** A grey picture has records for chroma too, which are not used. */
function planeFields({ sps, range, qpOffsets }: Pps, { planes }: Buffers, component: number): Fields {
  const plane = planes.at(component) ?? planes[0];
  const kind = Math.min(component, 1);
  return {
    samples: plane.samples,
    stride: plane.stride,
    above: plane.above,
    output: plane.output,
    outputStride: plane.outputStride,
    outputShift: sps.facts.bitDepth - sps.bitDepths[kind],
    shiftX: plane.shiftX,
    shiftY: plane.shiftY,
    bitDepth: sps.bitDepths[kind],
    pcmBitDepth: sps.pcm?.bitDepths[kind] ?? 0,
    saoShift: range.saoShifts[kind],
    qpOffset: qpOffsets[component],
  };
}

export function writePicture(workspace: Workspace, buffers: Buffers, pps: Pps, filtered: boolean): void {
  let address = writeFields(workspace, buffers.record, pictureFields(pps, buffers, filtered));
  for (let component = 0; component < 3; component++)
    address = writeFields(workspace, address, planeFields(pps, buffers, component));
  workspace.ints.set(pps.range.chromaQpOffsets, address / 4);
  if (pps.scalingLists) writeScalingFactors(workspace, buffers.scalingFactors, pps.scalingLists);
}

export function writeRun(workspace: Workspace, address: number, { sps, tiles }: Pps, run: Run): void {
  const { slice } = run;
  const across = tiles.columns.length - 1;
  const [tileColumn, tileRow] = [run.tile % across, Math.floor(run.tile / across)];
  writeFields(workspace, address, {
    column: run.address % sps.columns,
    firstColumn: tiles.columns[tileColumn],
    endColumn: tiles.columns[tileColumn + 1],
    firstRow: tiles.rows[tileRow],
    endRow: tiles.rows[tileRow + 1],
    index: run.tile,
    slice: slice.number,
    startsSlice: run.startsSlice,
    sliceQp: slice.qp,
    cbQpOffset: slice.cbQpOffset,
    crQpOffset: slice.crQpOffset,
    chromaQpOffsetsEnabled: slice.chromaQpOffsets,
    saoLuma: slice.saoLuma,
    saoChroma: slice.saoChroma,
    deblocked: slice.deblocking.enabled,
    betaOffset: slice.deblocking.betaOffset,
    tcOffset: slice.deblocking.tcOffset,
    filterAcrossSlices: slice.filterAcross,
  });
}
