// The parameter sets and slice headers of the stream writer. `s` is its settings, and `dice` its source of chance.
import { BitWriter } from './bits.js';

export const IDR = 19;
export const CRA = 21;
const RANGE_EXTENSIONS_PROFILE = 4;
const ORDER_BITS = 8;

const profile = (bits) =>
  bits
    .u(8, RANGE_EXTENSIONS_PROFILE)
    .u(32, 2 ** 27)
    .u(4, 9)
    .u(44, 0)
    .u(8, 186);

export function videoParameterSet() {
  const bits = profile(new BitWriter().u(4, 0).u(2, 3).u(9, 0).flags(1).u(16, 0xffff));
  return bits.flags(1).ue(8, 0, 0).u(6, 0).ue(0).flags(0, 0).unit(32);
}

function scalingLists(bits, dice) {
  for (let size = 0; size < 4; size++) {
    for (let matrix = 0; matrix < (size === 3 ? 2 : 6); matrix++) {
      if (dice.chance(0.4)) {
        bits.flags(0).ue(size === 3 ? 0 : dice.upTo(matrix));
        continue;
      }
      const factors = Array.from({ length: size === 0 ? 16 : size === 1 ? 64 : 65 }, () =>
        dice.between(4, 40),
      );
      bits.flags(1).se(...factors.map((factor, index) => factor - (factors[index - 1] ?? 8)));
    }
  }
}

/** Two sets of reference pictures, the second predicted from the first, and two long-term pictures. */
function references(bits) {
  bits.ue(2, 2, 1).ue(0).flags(1).ue(1).flags(1).ue(1).flags(0);
  bits.flags(1, 1).ue(0).flags(1, 0, 0, 0, 1, 1);
  bits
    .flags(1)
    .ue(2)
    .u(ORDER_BITS + 1, 7)
    .u(ORDER_BITS + 1, 9);
}

export function sequenceParameterSet(s, dice) {
  const bits = profile(new BitWriter().u(7, 0).flags(1)).ue(0, s.chroma);
  if (s.chroma === 3) bits.flags(s.separatePlanes);
  bits
    .ue(s.width, s.height)
    .flags(s.crop)
    .ue(...(s.crop ?? []));
  bits
    .ue(s.depth - 8, s.chromaDepth - 8, ORDER_BITS - 4)
    .flags(1)
    .ue(8, 0, 0);
  bits.ue(s.minCb - 3, s.ctb - s.minCb, s.minTb - 2, s.maxTb - s.minTb, 0, s.transformDepth).flags(s.lists);
  if (s.lists) bits.flags(s.lists !== 'default');
  if (s.lists && s.lists !== 'default') scalingLists(bits, dice);
  bits.flags(0, s.sao, s.pcm);
  if (s.pcm)
    bits
      .u(4, s.pcm.luma - 1)
      .u(4, s.pcm.chroma - 1)
      .ue(s.minCb - 3, Math.min(s.ctb, 5) - s.minCb)
      .flags(s.pcm.unfiltered);
  references(bits);
  bits.flags(1, s.strongSmoothing, 0, 1, 1, 0, 0, s.screenContent).u(4, 0);
  bits.flags(
    s.rotation,
    s.skipContexts,
    s.rdpcm,
    0,
    s.extendedPrecision,
    s.noSmoothing,
    0,
    s.persistentRice,
    0,
  );
  return bits.unit(33);
}

export function pictureParameterSet(s, dice) {
  const bits = new BitWriter().ue(s.ppsId, 0).flags(1, 1).u(3, 2).flags(s.signHiding, 0).ue(0, 0).se(-3);
  bits.flags(0, s.skip, s.qpGroup);
  if (s.qpGroup) bits.ue(s.ctb - s.qpGroup);
  bits.se(3, -4).flags(1, 0, 0, s.bypass, s.tiles, s.wavefronts);
  if (s.tiles) {
    const { columns, rows, uniform, filterAcross } = s.tiles;
    bits.ue(columns.length - 1, rows.length - 1).flags(uniform);
    if (!uniform) bits.ue(...[...columns.slice(0, -1), ...rows.slice(0, -1)].map((size) => size - 1));
    bits.flags(filterAcross);
  }
  bits
    .flags(1, 1, 1, 0)
    .se(2, 1)
    .flags(s.lists === 'picture');
  if (s.lists === 'picture') scalingLists(bits, dice);
  bits.flags(0).ue(0).flags(1, 1).u(8, 0x80);
  if (s.skip) bits.ue(s.skip - 2);
  bits.flags(s.crossComponent, s.chromaQpOffsets);
  if (s.chromaQpOffsets) bits.ue(1, s.chromaQpOffsets.length - 1).se(...s.chromaQpOffsets.flat());
  return bits.ue(s.saoShift, s.saoShift).unit(34);
}

function sliceFields(bits, s, slice) {
  bits.u(2, 1).ue(s.sliceType).flags(1);
  if (s.type !== IDR) {
    // A set that is predicted from the last of the sequence, a listed long-term picture, and one of its own.
    bits.u(ORDER_BITS, 20).flags(0, 1).ue(0).flags(1).ue(1).flags(0, 1, 0, 0, 0, 1, 0, 0);
    bits
      .ue(1, 1)
      .flags(1, 0)
      .u(ORDER_BITS + 1, 4)
      .flags(1)
      .ue(0)
      .flags(0);
  }
  if (s.sao) bits.flags(slice.saoLuma, ...(s.chroma ? [slice.saoChroma] : []));
  bits.se(slice.qp - 23, ...slice.chromaOffsets);
  if (s.chromaQpOffsets) bits.flags(1);
  bits.flags(slice.deblocking);
  if (slice.deblocking) bits.flags(slice.deblocking.disabled).se(...slice.deblocking.offsets);
  if (slice.saoLuma || slice.saoChroma || !slice.deblocking?.disabled) bits.flags(slice.filterAcross);
}

export function sliceSegment(s, { slice, dependent, address, subsets }, ctbCount) {
  const bits = new BitWriter().flags(address === 0, 0).ue(s.ppsId);
  if (address > 0) bits.flags(dependent).u(Math.ceil(Math.log2(ctbCount)), address);
  if (!dependent) sliceFields(bits, s, slice);
  if (s.tiles || s.wavefronts) bits.ue(subsets.length - 1, ...(subsets.length > 1 ? [23] : []));
  for (const { length } of subsets.slice(0, -1)) bits.u(24, length - 1);
  return Buffer.concat([bits.ue(3).u(24, 1).unit(s.type), ...subsets]);
}
