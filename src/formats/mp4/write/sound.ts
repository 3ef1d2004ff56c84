import type { Tone } from '../../../image/format.js';

const TONE_RATE = 44_100;

export interface Sound {
  /** Samples a second, in each channel. */
  readonly rate: number;
  readonly channels: 1 | 2;
  /** From -1 to 1, interleaved with the left channel first. */
  readonly samples: AsyncIterable<Float32Array>;
}

export const samplesIn = ({ seconds }: Tone): number => Math.round(seconds * TONE_RATE);

/** Sine tones one after another. The phase carries on, so a change of pitch does not click. */
export function soundOfTones(tones: readonly Tone[]): Sound {
  async function* samples(): Sound['samples'] {
    let phase = 0;
    for (const tone of tones) {
      const { hertz, amplitude } = tone;
      const step = (2 * Math.PI * hertz) / TONE_RATE;
      for (let left = samplesIn(tone); left > 0; left -= TONE_RATE) {
        const block = new Float32Array(Math.min(left, TONE_RATE));
        for (let index = 0; index < block.length; index++)
          block[index] = amplitude * Math.sin(phase + index * step);
        phase = (phase + block.length * step) % (2 * Math.PI);
        yield block;
      }
    }
  }
  return { rate: TONE_RATE, channels: 1, samples: samples() };
}
