import { squashEncoder } from '../../../library-codecs/emscripten.js';

export const encode = squashEncoder('@jsquash/webp/codec/enc/webp_enc_simd');
