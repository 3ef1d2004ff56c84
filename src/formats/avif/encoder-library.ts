import { squashEncoder } from '../library/emscripten.js';

export const encode = squashEncoder('@jsquash/avif/codec/enc/avif_enc');
