import { corrupt } from '../../../image/errors.js';
import type { NetpbmHeader } from './structure.js';
import type { Scanner } from './scanner.js';

/** Samples are read this many at a time, so that no buffer grows with the width. A multiple of 8. */
const RUN = 8192;

function rawBytes({ bitmap, maxval }: NetpbmHeader, samples: number): number {
  return bitmap ? Math.ceil(samples / 8) : samples * (maxval > 255 ? 2 : 1);
}

function unpack({ bitmap, maxval }: NetpbmHeader, bytes: Uint8Array, run: Uint32Array): void {
  if (bitmap) for (let at = 0; at < run.length; at++) run[at] = (bytes[at >> 3] >> (7 - (at & 7))) & 1;
  else if (maxval <= 255) run.set(bytes);
  else for (let at = 0; at < run.length; at++) run[at] = (bytes[2 * at] << 8) | bytes[2 * at + 1];
}

function scale({ bitmap, maxval }: NetpbmHeader, run: Uint32Array, row: Uint8Array | Float32Array): void {
  const [full, rounding] = row instanceof Uint8Array ? [255, 0.5] : [1, 0];
  for (let at = 0; at < run.length; at++) {
    if (run[at] > maxval)
      throw corrupt(`The Netpbm file has the sample ${run[at]}, which is above its maxval of ${maxval}.`);
    row[at] = ((bitmap ? 1 - run[at] : run[at]) * full) / maxval + rounding;
  }
}

/** Gives a function that reads the image's next row, as bytes or as floats. */
export function rowReader(
  scanner: Scanner,
  header: NetpbmHeader,
): (row: Uint8Array | Float32Array) => Promise<void> {
  const scratch = new Uint32Array(Math.min(RUN, header.width * header.channels));
  return async (row) => {
    if (!header.plain && header.maxval === 255 && row instanceof Uint8Array)
      return scanner.reader.readInto(row);
    for (let done = 0; done < row.length; done += RUN) {
      const run = scratch.subarray(0, row.length - done);
      if (header.plain) await scanner.numbers(run, header.bitmap);
      else unpack(header, await scanner.reader.read(rawBytes(header, run.length)), run);
      scale(header, run, row.subarray(done));
    }
  };
}

/** Passes over all samples of an image. */
export async function skipSamples(scanner: Scanner, header: NetpbmHeader): Promise<void> {
  const { width, height, channels } = header;
  if (!header.plain) return scanner.reader.skip(height * rawBytes(header, width * channels));
  const scratch = new Uint32Array(Math.min(RUN, width * height * channels));
  for (let left = width * height * channels; left > 0; left -= RUN)
    await scanner.numbers(scratch.subarray(0, left), header.bitmap);
}
