import { createHash } from 'node:crypto';
import { latin1, viewOf } from '../../image/byte-reader.js';
import { extensionId, joinXmp, splitXmp } from '../../metadata/xmp-extension.js';

// XMP that is too long for a segment (XMP Specification, part 3, 1.1.3.1). The standard packet names an extension by
// its MD5. Each part of the extension begins with that name, the extension's length and the part's offset.

const ID_BYTES = 32;
const OFFSET_AT = ID_BYTES + 4;
const HEAD_BYTES = OFFSET_AT + 4;

/** The packet with the properties of its extension. Nothing if the parts do not make up the one that it names. */
export function withExtension(standard: Uint8Array, parts: readonly Uint8Array[]): Uint8Array | undefined {
  const id = extensionId(standard);
  const own = parts
    .filter((part) => part.length > HEAD_BYTES && latin1(part.subarray(0, ID_BYTES)) === id)
    .sort((a, b) => viewOf(a).getUint32(OFFSET_AT) - viewOf(b).getUint32(OFFSET_AT));
  let length = 0;
  for (const part of own) {
    if (viewOf(part).getUint32(OFFSET_AT) !== length) return undefined;
    length += part.length - HEAD_BYTES;
  }
  if (length === 0 || viewOf(own[0]).getUint32(ID_BYTES) !== length) return undefined;
  return joinXmp(standard, Buffer.concat(own.map((part) => part.subarray(HEAD_BYTES))));
}

/** A standard packet and the parts of its extension, each within its room. Nothing if the packet cannot be split. */
export function asExtended(
  xmp: Uint8Array,
  room: { readonly standard: number; readonly part: number },
): { standard: Uint8Array; parts: Uint8Array[] } | undefined {
  const idOf = (bytes: Uint8Array): string => createHash('md5').update(bytes).digest('hex').toUpperCase();
  const split = splitXmp(xmp, room.standard, idOf);
  if (!split) return undefined;
  const { standard, extension } = split;
  const [id, step] = [idOf(extension), room.part - HEAD_BYTES];
  const parts = Array.from({ length: Math.ceil(extension.length / step) }, (_, index) => {
    const head = Buffer.alloc(HEAD_BYTES);
    head.write(id);
    head.writeUInt32BE(extension.length, ID_BYTES);
    head.writeUInt32BE(index * step, OFFSET_AT);
    return Buffer.concat([head, extension.subarray(index * step, (index + 1) * step)]);
  });
  return { standard, parts };
}
