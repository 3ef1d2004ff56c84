import type { Heap } from '../../../image/heap.js';
import type { Amendment } from '../../../library-codecs/binary.js';
import { squashEncoder, type EncodeRequest } from '../../../library-codecs/emscripten.js';

const LIBRARY = '@jsquash/jxl/codec/enc/jxl_enc';

/**
 * The wrapper declares an alpha channel for every picture. This jumps over that declaration, and libjxl then
 * leaves out the fourth byte of each pixel. The `01`s do nothing but keep the length.
 */
const NO_ALPHA: Amendment = {
  from: '02 40 02 40 20 0f 28 02 c8 01 22 08 20 0f 28 02 cc 01 22 09 47',
  to: '02 40 02 40 20 0f 28 02 cc 01 21 09 0c 01 01 01 01 01 01 01 01',
};

const [withAlpha, withoutAlpha] = [squashEncoder(LIBRARY), squashEncoder(LIBRARY, [NO_ALPHA])];

function isOpaque(rgba: Uint8Array): boolean {
  for (let at = 3; at < rgba.length; at += 4) if (rgba[at] !== 255) return false;
  return true;
}

export const encode = (request: EncodeRequest, heap: Heap): Promise<Uint8Array | undefined> =>
  (isOpaque(request.image.data) ? withoutAlpha : withAlpha)(request, heap);
