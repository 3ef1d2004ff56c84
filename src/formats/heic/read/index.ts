import type { ByteReader } from '../../../image/byte-reader.js';
import { ScanlineError } from '../../../image/errors.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import type { HeifCoding } from '../../../isobmff/coded.js';
import { openHeif } from '../../../isobmff/open.js';
import { isInstalled } from '../../../workspace/kernel-modules.js';
import { hevcCodec } from './hevc/index.js';

const CODING: HeifCoding = {
  label: 'HEIC',
  itemTypes: ['hvc1', 'hev1'],
  configType: 'hvcC',
  codec: hevcCodec,
  inter: false,
  otherSizes: 'cropped',
  checkInstalled() {
    if (isInstalled('hevc')) return;
    throw new ScanlineError(
      'not_installed',
      'HEIC needs the file dist/kernels/hevc.wasm, which has been left out of this installation.',
    );
  },
};

export const openHeic = (reader: ByteReader, context: ReadContext): Promise<OpenImage> =>
  openHeif(reader, context, CODING);
