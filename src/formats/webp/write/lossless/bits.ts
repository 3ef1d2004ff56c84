import type { Job } from '../../../../image/job.js';

/** Bits, the first in the lowest place of the first byte. Those beyond `length` are 0. */
export interface Bits {
  readonly bytes: Uint8Array;
  readonly length: number;
}

/** A number of up to 16 bits. */
export const field = (value: number, length: number): Bits => ({
  bytes: Uint8Array.of(value, value >> 8),
  length,
});

export async function joinBits(parts: readonly Bits[], job: Job): Promise<Uint8Array> {
  const joined = new Uint8Array(Math.ceil(parts.reduce((sum, { length }) => sum + length, 0) / 8) + 1);
  let position = 0;
  for (const part of parts) {
    place(part, joined, position);
    position += part.length;
    await job.pause();
  }
  return joined.subarray(0, -1);
}

function place({ bytes, length }: Bits, joined: Uint8Array, position: number): void {
  const shift = position % 8;
  let at = (position - shift) / 8;
  let held = joined[at];
  for (let index = 0; 8 * index < length; index++) {
    held |= bytes[index] << shift;
    joined[at++] = held;
    held >>= 8;
  }
  joined[at] = held;
}
