import { matchesAt, viewOf } from '../image/byte-reader.js';
import type { Metadata } from '../image/header.js';
import { densityOf } from './density.js';
import { padded } from './fields.js';

// Photoshop's image resources, which a PSD holds as a section and a JPEG in its APP13 segments.

export const Resource = {
  resolution: 0x03ed,
  channelNames: 0x03ee,
  iptc: 0x0404,
  profile: 0x040f,
  unicodeChannelNames: 0x0415,
  transparentIndex: 0x0417,
  version: 0x0421,
  exif: 0x0422,
  xmp: 0x0424,
  iptcDigest: 0x0425,
} as const;

/** A result has what these say. The digest is only a checksum of the IPTC block. */
const CARRIED: readonly number[] = [Resource.resolution, Resource.iptc, Resource.iptcDigest];

/** A signature, an id, an empty name and a length. */
export const SHORTEST_RESOURCE_HEAD = 12;
const NAME_AT = 6;

/** The length of the head that `start` begins. Its last four bytes are the length of the resource's data. */
export const resourceHeadBytes = (start: Uint8Array): number => NAME_AT + padded(1 + start[NAME_AT]) + 4;

/** Takes in what a resource says of credits or density. */
export function takeResource(id: number, data: Uint8Array, metadata: Metadata): void {
  if (id === Resource.iptc && data.length > 0) metadata.iptc ??= data.slice();
  if (id === Resource.resolution && data.length >= 12) {
    // In 16.16 fixed point, and to an inch whichever unit is shown.
    const [x, y] = [0, 8].map((at) => viewOf(data).getUint32(at) / 0x10000);
    metadata.density ??= densityOf(x, y);
  }
}

/** Takes in a run of resources, as far as it is sound. */
export function takeResources(block: Uint8Array, metadata: Metadata): void {
  const view = viewOf(block);
  for (let at = 0; at + SHORTEST_RESOURCE_HEAD <= block.length && matchesAt(block, '8BIM', at);) {
    const start = at + resourceHeadBytes(block.subarray(at));
    if (start > block.length) return;
    const length = view.getUint32(start - 4);
    const id = view.getUint16(at + 4);
    takeResource(id, block.subarray(start, start + length), metadata);
    if (!CARRIED.includes(id)) metadata.unread = true;
    at = start + padded(length);
  }
}

export function resourceOf(id: number, data: Uint8Array): Uint8Array {
  const resource = Buffer.alloc(SHORTEST_RESOURCE_HEAD + padded(data.length));
  resource.write('8BIM');
  resource.writeUInt16BE(id, 4);
  resource.writeUInt32BE(data.length, SHORTEST_RESOURCE_HEAD - 4);
  resource.set(data, SHORTEST_RESOURCE_HEAD);
  return resource;
}
