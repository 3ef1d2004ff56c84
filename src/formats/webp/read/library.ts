import { squashDecoder } from '../../../library-codecs/emscripten.js';

export const decode = squashDecoder('@jsquash/webp/codec/dec/webp_dec');
