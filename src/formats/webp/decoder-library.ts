import { squashDecoder } from '../library/emscripten.js';

export const decode = squashDecoder('@jsquash/webp/codec/dec/webp_dec');
