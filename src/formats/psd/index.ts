import { matchesAt, type ByteReader } from '../../image/byte-reader.js';
import { corrupt } from '../../image/errors.js';
import { createHeader, type Header } from '../../image/header.js';
import { defineFormat } from '../../image/format.js';

const HEADER_BYTES = 26;
const INDEXED = 2;
const PROFILE_RESOURCE = 1039;
/** A signature, an id, an empty name and a length. */
const SHORTEST_RESOURCE = 12;

/** By colour mode: bitmap, grey, indexed, RGB, CMYK, multichannel, duotone and Lab. */
const MODES = new Map<number, readonly [Header['colorSpace'], number]>([
  [0, ['gray', 1]],
  [1, ['gray', 1]],
  [INDEXED, ['srgb', 3]],
  [3, ['srgb', 3]],
  [4, ['cmyk', 4]],
  [7, ['gray', 1]],
  [8, ['gray', 1]],
  [9, ['lab', 3]],
]);

/** Passes over the colour mode data, and over the image resources as far as a profile. */
async function findProfile(reader: ByteReader): Promise<boolean> {
  const readLength = async (): Promise<number> => (await reader.readView(4)).getUint32(0);
  await reader.skip(await readLength());
  const end = (await readLength()) + reader.position;
  while (reader.position + SHORTEST_RESOURCE <= end) {
    const start = await reader.readView(7);
    if (start.getUint16(4) === PROFILE_RESOURCE) return true;
    // The name with its length byte, and then the data, are each padded to an even size.
    await reader.skip(start.getUint8(6) | 1);
    const length = await readLength();
    await reader.skip(length + (length % 2));
  }
  return false;
}

/** Photoshop's PSD and PSB. Facts only. */
export const psd = defineFormat({
  name: 'psd',
  mime: 'image/vnd.adobe.photoshop',
  sniff: (head) => matchesAt(head, '8BPS\0'),
  async open(reader, context) {
    const view = await reader.readView(HEADER_BYTES);
    const mode = view.getUint16(24);
    const [colorSpace, colours] = MODES.get(mode) ?? [];
    if (!colours) throw corrupt(`The PSD header gives the unknown colour mode ${mode}.`);
    const alpha = view.getUint16(12) > (mode === INDEXED ? 1 : colours);
    const header = createHeader({
      width: view.getUint32(18),
      height: view.getUint32(14),
      channels: colours + Number(alpha),
      bitDepth: view.getUint16(22),
      alpha,
      colorSpace,
    });
    context.onSize(header);
    header.icc = await findProfile(reader);
    return { header };
  },
});
