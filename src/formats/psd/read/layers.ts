import { latin1, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import { readLength, type Document } from './structure.js';

/** A signature, a key and the shortest length. */
const BLOCK_HEAD_BYTES = 12;

/** The blocks that hold the layers of a deep file, and those that say that the merged picture has transparency. */
const LAYER_KEYS = ['Layr', 'Lr16', 'Lr32'];
const ALPHA_KEYS = ['Mtrn', 'Mt16', 'Mt32'];
/** In a PSB, these have wide lengths too. */
const WIDE_KEYS = [...LAYER_KEYS, ...ALPHA_KEYS, 'LMsk', 'Alph', 'FMsk', 'lnk2', 'FEid', 'FXid', 'PxSD'];

export interface Layers {
  count: number;
  /** Whether the first channel after the colours is transparency, with the colours blended with white by it. */
  mergedAlpha: boolean;
}

/** Passes over the section on layers and masks, holding none of it. */
export async function skipLayers(reader: ByteReader, { large }: Document, job: Job): Promise<Layers> {
  const layers = { count: 0, mergedAlpha: false };
  const end = (await readLength(reader, large)) + reader.position;
  const left = (): number => end - reader.position;
  async function pass(length: number, holdsLayers: boolean): Promise<void> {
    const stop = Math.min(reader.position + length, end);
    if (holdsLayers && stop - reader.position >= 2) {
      const count = (await reader.readView(2)).getInt16(0);
      layers.count += Math.abs(count);
      layers.mergedAlpha ||= count < 0;
    }
    await reader.skip(stop - reader.position);
  }

  if (left() >= (large ? 8 : 4)) await pass(await readLength(reader, large), true);
  if (left() >= 4) await pass(await readLength(reader), false);
  while (left() >= BLOCK_HEAD_BYTES) {
    const head = latin1(await reader.read(8));
    const key = head.slice(4);
    const wide = large && WIDE_KEYS.includes(key);
    if (!/^8B(IM|64)/.test(head) || (wide && left() < 8)) break;
    layers.mergedAlpha ||= ALPHA_KEYS.includes(key);
    await pass(4 * Math.ceil((await readLength(reader, wide)) / 4), LAYER_KEYS.includes(key));
    await job.pause();
  }
  if (!Number.isSafeInteger(end)) throw corrupt('The PSD is damaged: its layers claim an impossible length.');
  await reader.skip(left());
  return layers;
}
