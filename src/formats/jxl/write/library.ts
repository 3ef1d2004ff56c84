import { squashEncoder } from '../../../library-codecs/emscripten.js';

export const encode = squashEncoder('@jsquash/jxl/codec/enc/jxl_enc');
