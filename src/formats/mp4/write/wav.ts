import { latin1, matchesAt, viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt, TruncatedError, unsupported } from '../../../image/errors.js';
import type { Sound } from './sound.js';

const PCM = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
const EXTENSIBLE_BYTES = 26;
const [MIN_RATE, MAX_RATE] = [1000, 384_000];
const BLOCK_FRAMES = 16_384;

/** A writer that streams cannot know the length, and puts 0 or about the largest number there. */
const isOpenEnded = (length: number): boolean => length === 0 || length >= 0x7fff_0000;

type SampleReader = (view: DataView, at: number) => number;

const SAMPLE_READERS = new Map<string, SampleReader>([
  [`${PCM}/1`, (view, at) => (view.getUint8(at) - 128) / 128],
  [`${PCM}/2`, (view, at) => view.getInt16(at, true) / 2 ** 15],
  [`${PCM}/3`, (view, at) => (view.getUint16(at, true) + view.getInt8(at + 2) * 2 ** 16) / 2 ** 23],
  [`${PCM}/4`, (view, at) => view.getInt32(at, true) / 2 ** 31],
  [`${FLOAT}/4`, (view, at) => view.getFloat32(at, true)],
  [`${FLOAT}/8`, (view, at) => view.getFloat64(at, true)],
]);

interface WavFormat extends Omit<Sound, 'samples'> {
  readonly sampleBytes: number;
  readonly readSample: SampleReader;
}

function parseFormat(chunk: Uint8Array): WavFormat {
  if (chunk.length < 16) throw corrupt('The WAV format chunk is too short.');
  const view = viewOf(chunk);
  const [tag, channels, bits] = [0, 2, 14].map((at) => view.getUint16(at, true));
  const coding = tag === EXTENSIBLE && chunk.length >= EXTENSIBLE_BYTES ? view.getUint16(24, true) : tag;
  const rate = view.getUint32(4, true);
  const sampleBytes = Math.ceil(bits / 8);
  const readSample = SAMPLE_READERS.get(`${coding}/${sampleBytes}`);
  if (!readSample)
    throw unsupported(
      `The WAV file has coding ${coding} at ${bits} bits. Send PCM of 8 to 32 bits, or float.`,
    );
  if (channels !== 1 && channels !== 2)
    throw unsupported(`The WAV file has ${channels} channels. Send mono or stereo.`);
  if (rate < MIN_RATE || rate > MAX_RATE)
    throw unsupported(`The WAV file has ${rate} samples a second. Send ${MIN_RATE} to ${MAX_RATE}.`);
  return { rate, channels, sampleBytes, readSample };
}

async function* readSamples(reader: ByteReader, format: WavFormat, length: number): Sound['samples'] {
  const { channels, sampleBytes, readSample } = format;
  const frameBytes = channels * sampleBytes;
  for (let left = isOpenEnded(length) ? Infinity : length; left >= frameBytes;) {
    const wanted = Math.min(BLOCK_FRAMES, Math.floor(left / frameBytes)) * frameBytes;
    const complete = await reader.fill(wanted);
    if (!complete && left < Infinity)
      throw corrupt('The WAV file is truncated: it ends before its last sample.');
    const view = viewOf(reader.consume(wanted));
    const block = new Float32Array(Math.floor(view.byteLength / frameBytes) * channels);
    for (let index = 0; index < block.length; index++) {
      block[index] = Math.min(Math.max(readSample(view, index * sampleBytes), -1), 1) || 0;
    }
    yield block;
    left = complete ? left - wanted : 0;
  }
}

async function readToSamples(reader: ByteReader): Promise<Sound> {
  let format: WavFormat | undefined;
  for (;;) {
    const head = await reader.read(8);
    const [name, length] = [latin1(head.subarray(0, 4)), viewOf(head).getUint32(4, true)];
    if (name === 'data') {
      if (!format) throw corrupt('The WAV file has its samples before its format chunk.');
      return { rate: format.rate, channels: format.channels, samples: readSamples(reader, format, length) };
    }
    const parsed = name === 'fmt ' ? Math.min(length, EXTENSIBLE_BYTES) : 0;
    if (name === 'fmt ') format = parseFormat(await reader.read(parsed));
    await reader.skip(length - parsed + (length % 2));
  }
}

/** Reads a WAV file's header. Its samples are read as they are pulled. */
export async function readWav(reader: ByteReader): Promise<Sound> {
  const head = await reader.peek(12);
  if (!matchesAt(head, 'RIFF') || !matchesAt(head, 'WAVE', 8))
    throw unsupported('The audio is not a WAV file. Convert it to one.');
  reader.consume(head.length);
  try {
    return await readToSamples(reader);
  } catch (error) {
    throw error instanceof TruncatedError
      ? corrupt('The WAV file is truncated: it ends before its first sample.')
      : error;
  }
}
