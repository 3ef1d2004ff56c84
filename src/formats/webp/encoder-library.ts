import { squashEncoder } from '../library/emscripten.js';

export const encode = squashEncoder('@jsquash/webp/codec/enc/webp_enc_simd');
