import { squashDecoder } from '../../../library-codecs/emscripten.js';

export const decode = squashDecoder('@jsquash/jxl/codec/dec/jxl_dec');
