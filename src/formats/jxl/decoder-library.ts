import { squashDecoder } from '../library/emscripten.js';

export const decode = squashDecoder('@jsquash/jxl/codec/dec/jxl_dec');
