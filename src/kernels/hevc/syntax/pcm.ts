// pcm_sample (7.3.8.7): samples that are stored as they are, between two arithmetic codes.
import { planeCount, planeOf, sampleAt } from '../picture';
import { tile } from '../tile';
import { count, Tool } from '../tools';
import { startDecoder, usedEnd } from './cabac';

export function readPcmSamples(x: i32, y: i32, size: i32): void {
  count(Tool.Pcm);
  const start = usedEnd();
  let position = 0;
  for (let component = 0; component < planeCount(); component++) {
    const plane = planeOf(component);
    const bits = plane.pcmBitDepth;
    for (let row = 0; row < size >> plane.shiftY; row++) {
      const to = sampleAt(plane, x >> plane.shiftX, (y >> plane.shiftY) + row);
      for (let column = 0; column < size >> plane.shiftX; column++, position += bits) {
        const word = bswap<u32>(load<u32>(min(start + (position >> 3), tile.end))) << (position & 7);
        store<u16>(to + 2 * column, (word >> (32 - bits)) << (plane.bitDepth - bits));
      }
    }
  }
  tile.next = start + (position >> 3);
  startDecoder();
}
