import { squashDecoder } from '../library/emscripten.js';

export const decode = squashDecoder('@jsquash/avif/codec/dec/avif_dec', 8);
