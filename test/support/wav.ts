const WRITERS = {
  pcm8: [1, 1, (buffer, value, at) => buffer.writeUInt8(Math.round(value * 128) + 128, at)],
  pcm16: [1, 2, (buffer, value, at) => buffer.writeInt16LE(Math.round(value * 2 ** 15), at)],
  pcm24: [1, 3, (buffer, value, at) => buffer.writeIntLE(Math.round(value * 2 ** 23), at, 3)],
  pcm32: [1, 4, (buffer, value, at) => buffer.writeInt32LE(Math.round(value * 2 ** 31), at)],
  float32: [3, 4, (buffer, value, at) => buffer.writeFloatLE(value, at)],
  float64: [3, 8, (buffer, value, at) => buffer.writeDoubleLE(value, at)],
};

export const WAV_CODINGS = Object.keys(WRITERS);

function chunk(name, body) {
  const head = Buffer.from(`${name}    `);
  head.writeUInt32LE(body.length, 4);
  return Buffer.concat([head, body, Buffer.alloc(body.length % 2)]);
}

/** A WAV file of interleaved samples, with an odd-sized chunk of its own before them. */
export function wavFile(samples, { coding = 'pcm16', channels = 1, rate = 8000, extensible = false } = {}) {
  const [tag, size, write] = WRITERS[coding];
  const format = Buffer.alloc(extensible ? 40 : 16);
  format.writeUInt16LE(extensible ? 0xfffe : tag, 0);
  format.writeUInt16LE(channels, 2);
  format.writeUInt32LE(rate, 4);
  format.writeUInt32LE(rate * channels * size, 8);
  format.writeUInt16LE(channels * size, 12);
  format.writeUInt16LE(8 * size, 14);
  if (extensible) format.writeUInt16LE(tag, 24);
  const data = Buffer.alloc(samples.length * size);
  samples.forEach((value, index) => write(data, value, index * size));
  return chunk(
    'RIFF',
    Buffer.concat([
      Buffer.from('WAVE'),
      chunk('fmt ', format),
      chunk('note', Buffer.from('odd')),
      chunk('data', data),
    ]),
  );
}
