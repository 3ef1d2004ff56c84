import { squashEncoder } from '../../../library-codecs/emscripten.js';

export const encode = squashEncoder('@jsquash/avif/codec/enc/avif_enc');
