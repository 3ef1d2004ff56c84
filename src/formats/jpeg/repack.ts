import { matchesAt, viewOf } from '../../image/byte-reader.js';
import type { Repack } from '../../image/format.js';
import { Marker, Signature } from './markers.js';
import { findMarker, isFrameMarker } from './read/segments.js';
import { join, marker, metadataSegments } from './write/structure.js';

/** The codings that every browser shows. */
const FRAMES: readonly number[] = [Marker.SOF0, Marker.SOF1, Marker.SOF2];
const TABLES: readonly number[] = [Marker.DQT, Marker.DHT, Marker.DRI];

/** With its marker and length. It says whether the channels are YCbCr. */
const ADOBE_BYTES = 16;

export const repackJpeg: Repack = async (file, metadata, job) => {
  const kept: Uint8Array[] = [];
  let hasJfif = false;
  let at = findMarker(file, 2);
  while (at >= 0 && at + 4 <= file.length && file[at + 1] !== Marker.EOI) {
    const code = file[at + 1];
    const end = at + 2 + Math.max(viewOf(file).getUint16(at + 2), 2);
    const next = findMarker(file, end);
    if (code === Marker.DNL || (isFrameMarker(code) && !FRAMES.includes(code))) return undefined;
    if (code === Marker.SOS) kept.push(file.subarray(at, next < 0 ? undefined : next));
    else if (FRAMES.includes(code) || TABLES.includes(code)) kept.push(file.subarray(at, end));
    else if (code === Marker.APP14 && matchesAt(file, Signature.adobe, at + 4) && end - at >= ADOBE_BYTES)
      kept.push(join([[0xff, code, 0, ADOBE_BYTES - 2], file.subarray(at + 4, at + ADOBE_BYTES)]));
    hasJfif ||= code === Marker.APP0 && matchesAt(file, Signature.jfif, at + 4);
    at = next;
  }
  // Without its end, there is no telling a last scan from what was appended to it.
  if (at < 0 || file[at + 1] !== Marker.EOI) return undefined;
  // JFIF implies YCbCr, so a file that did without it still must.
  const [start, jfif, ...others] = metadataSegments(metadata, job);
  return join([start, ...(hasJfif ? [jfif] : []), ...others, ...kept, marker(Marker.EOI)]);
};
