import { squashEncoder } from '../library/emscripten.js';

export const encode = squashEncoder('@jsquash/jxl/codec/enc/jxl_enc');
