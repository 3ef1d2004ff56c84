import type { ByteReader } from '../../../image/byte-reader.js';
import { Marker } from '../markers.js';

export const isRestart = (marker: number): boolean => marker >= Marker.RST0 && marker <= Marker.RST7;

/** DHT, JPG and DAC lie among the frame markers without being any. */
export function isFrameMarker(marker: number): boolean {
  if (marker === Marker.SOF55) return true;
  return (
    marker >= Marker.SOF0 &&
    marker <= Marker.SOF15 &&
    ![Marker.DHT, Marker.JPG, Marker.DAC].some((other) => other === marker)
  );
}

const AFTER_SCAN: readonly number[] = [
  Marker.EOI,
  Marker.SOS,
  Marker.DHT,
  Marker.DAC,
  Marker.DQT,
  Marker.DRI,
  Marker.DNL,
];

/** Whether the marker is one of those that writers put right after a scan's data. */
export const followsScan = (marker: number): boolean => AFTER_SCAN.includes(marker);

/** The place of the first marker in `bytes` that has a segment or is EOI; -1 if there is none. */
export function findMarker(bytes: Uint8Array, from = 0): number {
  let at = bytes.indexOf(0xff, from);
  for (; at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const marker = bytes[at + 1];
    if (marker >= Marker.SOF0 && marker !== 0xff && marker !== Marker.SOI && !isRestart(marker)) break;
  }
  return at;
}

/**
 * Passes over entropy-coded data, fill bytes and the stray bytes that some cameras write.
 * False if the file ends before a marker.
 */
export async function skipToMarker(reader: ByteReader): Promise<boolean> {
  while (await reader.fill(2)) {
    const at = findMarker(reader.buffered);
    reader.consume(at < 0 ? reader.buffered.length - 1 : at);
    if (at >= 0) return true;
  }
  return false;
}

export async function nextMarker(reader: ByteReader): Promise<number | undefined> {
  return (await skipToMarker(reader)) ? reader.consume(2)[1] : undefined;
}

/** The number of bytes in a segment after its length field. Some writers give an empty one a length of 0. */
export async function readLength(reader: ByteReader): Promise<number> {
  return Math.max((await reader.readView(2)).getUint16(0) - 2, 0);
}
