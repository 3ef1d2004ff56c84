// The video usability information of a sequence parameter set (H.265, E.2).
import { UNSPECIFIED } from '../../../../colour/code-points.js';
import type { StreamFacts } from '../../../../isobmff/planes/codec.js';
import type { Rbsp } from './rbsp.js';

export type Usability = Pick<StreamFacts, 'signal' | 'cosited'>;

const EXTENDED_ASPECT_RATIO = 255;
/** Chroma is taken as centred unless the stream says where it is: that is how writers of stills make it. */
const CENTRED = 1;

/** hrd_parameters. */
function skipReferenceDecoder(bits: Rbsp, subLayers: number): void {
  const kinds = bits.take(1) + bits.take(1);
  const subPictures = kinds > 0 && bits.flag();
  if (kinds > 0) bits.take(subPictures ? 46 : 23);
  for (let layer = 0; layer < subLayers; layer++) {
    const fixedRate = bits.flag() || bits.flag();
    if (fixedRate) bits.skipCodes(1);
    const lowDelay = !fixedRate && bits.flag();
    const buffers = lowDelay ? 1 : bits.unsigned('cpb_cnt_minus1', 31) + 1;
    for (let buffer = 0; buffer < kinds * buffers; buffer++) {
      bits.skipCodes(subPictures ? 4 : 2);
      bits.take(1);
    }
  }
}

/** All after the location of chroma: fields, the display window, timing and restrictions. */
function skipVideoProperties(bits: Rbsp, subLayers: number): void {
  bits.take(3);
  if (bits.flag()) bits.skipCodes(4);
  const timed = bits.flag();
  if (timed) bits.take(64);
  if (timed && bits.flag()) bits.skipCodes(1);
  if (timed && bits.flag()) skipReferenceDecoder(bits, subLayers);
  if (!bits.flag()) return;
  bits.take(3);
  bits.skipCodes(5);
}

/** Begins at vui_parameters_present_flag. */
export function readUsability(bits: Rbsp, subLayers: number): Usability {
  const present = bits.flag();
  if (present && bits.flag() && bits.take(8) === EXTENDED_ASPECT_RATIO) bits.take(32);
  if (present && bits.flag()) bits.take(1);
  const typed = present && bits.flag();
  const fullRange = typed && bits.take(4) % 2 === 1;
  const described = typed && bits.flag();
  const [primaries, transfer, matrix] = [0, 1, 2].map(() => (described ? bits.take(8) : UNSPECIFIED));
  const located = present && bits.flag();
  const location = located ? bits.unsigned('chroma_sample_loc_type_top_field', Infinity) : CENTRED;
  if (located) bits.skipCodes(1);
  if (present) skipVideoProperties(bits, subLayers);
  return {
    signal: { primaries, transfer, matrix, fullRange },
    cosited: { x: location % 2 === 0, y: location === 2 || location === 3 },
  };
}
