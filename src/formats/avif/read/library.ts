import { squashDecoder } from '../../../library-codecs/emscripten.js';

export const decode = squashDecoder('@jsquash/avif/codec/dec/avif_dec', 8);
