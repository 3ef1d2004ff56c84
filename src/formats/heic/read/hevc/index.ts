// A decoder for the intra pictures of HEVC (ITU-T H.265). Headers are read here, and slice data in kernels/hevc/.
import type { PlaneCodec, StreamStart } from '../../../../isobmff/planes/codec.js';
import { Decoder } from './decoder.js';
import { ParameterSets } from './parameter-sets.js';
import { OPENING_BYTES, openSliceHeader } from './slice-header.js';
import type { Sps } from './sps.js';
import { isSlice, typeOf, unitsIn } from './units.js';

/** Deblocking and SAO mend single pixels and the 3 beside an edge, which hardly shows in a picture this much smaller. */
const UNFILTERED_REDUCTION = 5;

/** The parameters that the first slice names, if the head reaches that far. */
function sequenceOf({ config, head }: StreamStart): Sps {
  const sets = new ParameterSets();
  for (const unit of unitsIn(head, sets.configure(config))) {
    const type = typeOf(unit);
    if (isSlice(type)) {
      if (unit.length < OPENING_BYTES) break;
      return sets.activate(openSliceHeader(unit, type).ppsId).sps;
    }
    sets.add(unit);
  }
  return sets.firstSequence();
}

export const hevcCodec: PlaneCodec = {
  factsOf: (start) => sequenceOf(start).facts,

  plan(request) {
    const sps = sequenceOf(request);
    return {
      memory: Decoder.memory(sps, request.longest),
      start(workspace, job) {
        const decoder = new Decoder(workspace, job, sps, request.reduction < UNFILTERED_REDUCTION);
        return (picture) => decoder.decode(picture);
      },
    };
  },
};
