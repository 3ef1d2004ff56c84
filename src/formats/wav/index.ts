import { cannotApply } from '../../image/errors.js';
import { defineFormat, type Chunks, type Tone } from '../../image/format.js';
import { samplesIn, soundOfTones } from '../mp4/write/sound.js';

const HEAD_BYTES = 44;
const FORMAT_BYTES = 16;
const PCM = 1;
const SAMPLE_BYTES = 2;
const FULL_SCALE = 32_767;

/** A second of floats, and of samples. */
const MEMORY = 300_000;

function headFor(rate: number, samples: number): Uint8Array {
  const head = Buffer.alloc(HEAD_BYTES);
  head.write('RIFF');
  head.writeUInt32LE(HEAD_BYTES - 8 + SAMPLE_BYTES * samples, 4);
  head.write('WAVEfmt ', 8);
  head.writeUInt32LE(FORMAT_BYTES, 16);
  head.writeUInt16LE(PCM, 20);
  head.writeUInt16LE(1, 22);
  head.writeUInt32LE(rate, 24);
  head.writeUInt32LE(SAMPLE_BYTES * rate, 28);
  head.writeUInt16LE(SAMPLE_BYTES, 32);
  head.writeUInt16LE(8 * SAMPLE_BYTES, 34);
  head.write('data', 36);
  head.writeUInt32LE(SAMPLE_BYTES * samples, 40);
  return head;
}

async function* wavOf(tones: readonly Tone[]): Chunks {
  const { rate, samples } = soundOfTones(tones);
  yield headFor(
    rate,
    tones.reduce((sum, tone) => sum + samplesIn(tone), 0),
  );
  for await (const block of samples)
    yield new Uint8Array(Int16Array.from(block, (level) => Math.round(FULL_SCALE * level)).buffer);
}

/** The sound of `tones` alone, as 16-bit mono. The picture is not decoded. */
export const wav = defineFormat({
  name: 'wav',
  mime: 'audio/wav',
  encoder: {
    alpha: true,
    animation: false,
    carries: [],
    plan(_, { options: { tones } }) {
      if (!tones) throw cannotApply('format=wav gives the sound of tones. Add some, as in tones=440:0.5:2.');
      return { layout: 'bytes', memory: MEMORY, encode: () => wavOf(tones) };
    },
  },
});
