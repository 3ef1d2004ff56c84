// The AV1 decoder. Headers and the keeping of frames are here, and all that touches blocks and samples is in
// kernels/av1. Section numbers are those of the AV1 Bitstream & Decoding Process Specification.
import type { PlaneCodec } from '../../../../isobmff/planes/codec.js';
import { StreamDecoder } from './decoder.js';
import { Geometry } from './geometry.js';
import { plannedBytes } from './plan.js';
import { firstSequenceOf } from './start.js';

/** For the headers of the frames in the slots, and the other objects outside the workspace. */
const OBJECT_BYTES = 64 * 1024;

export const av1Codec: PlaneCodec = {
  factsOf: (start) => firstSequenceOf(start).facts,

  plan(request) {
    const sequence = firstSequenceOf(request);
    const geometry = new Geometry(sequence.facts);
    const bytes = plannedBytes(request, sequence, geometry);
    return {
      memory: bytes + OBJECT_BYTES,
      start(workspace, job) {
        const decoder = new StreamDecoder(workspace, job, request, geometry, bytes);
        return (picture) => decoder.decode(picture);
      },
    };
  },
};
