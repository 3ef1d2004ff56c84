// A plugin that reads and writes QOI, the Quite OK Image format (https://qoiformat.org), row by row.
// Run it with SCANLINE_PLUGINS=./examples/qoi.js.
import {
  allocateStrip,
  byteRow,
  corrupt,
  createHeader,
  defineFormat,
  matchesAt,
  stillFrame,
  stripBytes,
} from 'scanline';

const HEADER_BYTES = 14;
const END_MARK = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 1);
const [INDEX, DIFF, LUMA, RUN, RGB, RGBA] = [0x00, 0x40, 0x80, 0xc0, 0xfe, 0xff];
const LONGEST_RUN = 62;
const LONGEST_CHUNK = 5;

const slotOf = ([r, g, b, a]) => 4 * ((r * 3 + g * 5 + b * 7 + a * 11) % 64);
const signed = (difference) => (difference << 24) >> 24;

/** Applies the chunk at `at` to `pixel`, and gives the chunk's length. */
function readChunk(bytes, at, pixel, seen) {
  const tag = bytes[at];
  if (tag >= RGB) {
    const length = tag === RGB ? 4 : 5;
    pixel.set(bytes.subarray(at + 1, at + length));
    return length;
  }
  if (tag < DIFF) pixel.set(seen.subarray(4 * tag, 4 * tag + 4));
  else if (tag < LUMA) [4, 2, 0].forEach((shift, channel) => (pixel[channel] += ((tag >> shift) & 3) - 2));
  else if (tag < RUN) {
    const green = tag - LUMA - 32;
    pixel[0] += green + (bytes[at + 1] >> 4) - 8;
    pixel[1] += green;
    pixel[2] += green + (bytes[at + 1] & 15) - 8;
    return 2;
  }
  return 1;
}

async function* decode(reader, shape, workspace) {
  const strip = allocateStrip(workspace, shape, 1);
  const row = byteRow(workspace, shape, strip, 0);
  const [pixel, seen] = [Uint8Array.of(0, 0, 0, 255), new Uint8Array(256)];
  let repeats = 0;
  for (let y = 0; y < shape.height; y++) {
    const bytes = await reader.peek(LONGEST_CHUNK * shape.width);
    let at = 0;
    for (let x = 0; x < row.length; x += shape.channels, repeats--) {
      if (repeats === 0) {
        repeats = bytes[at] >= RUN && bytes[at] < RGB ? bytes[at] - RUN + 1 : 1;
        at += readChunk(bytes, at, pixel, seen);
        seen.set(pixel, slotOf(pixel));
      }
      for (let channel = 0; channel < shape.channels; channel++) row[x + channel] = pixel[channel];
    }
    // Throws if the row needed more bytes than the file has.
    await reader.read(at);
    yield strip;
  }
  await reader.read(END_MARK.length);
}

/** The shortest chunk that turns `previous` into a different `pixel`. */
function chunkFor(pixel, previous, seen) {
  const slot = slotOf(pixel);
  if (pixel.every((level, channel) => level === seen[slot + channel])) return [INDEX + slot / 4];
  seen.set(pixel, slot);
  if (pixel[3] !== previous[3]) return [RGBA, ...pixel];
  const [r, g, b] = [0, 1, 2].map((channel) => signed(pixel[channel] - previous[channel]));
  const within = (bound, ...values) => values.every((value) => value >= -bound && value < bound);
  if (within(2, r, g, b)) return [DIFF + ((r + 2) << 4) + ((g + 2) << 2) + b + 2];
  if (within(32, g) && within(8, r - g, b - g)) return [LUMA + g + 32, ((r - g + 8) << 4) + b - g + 8];
  return [RGB, pixel[0], pixel[1], pixel[2]];
}

async function* encode(frames, shape, workspace) {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('qoif');
  header.writeUInt32BE(shape.width, 4);
  header.writeUInt32BE(shape.height, 8);
  header[12] = shape.channels;
  yield header;
  const seen = new Uint8Array(256);
  let previous = [0, 0, 0, 255];
  let run = 0;
  for await (const { strips } of frames) {
    for await (const strip of strips) {
      const bytes = [];
      for (let y = 0; y < strip.rows; y++) {
        const row = byteRow(workspace, shape, strip, y);
        for (let x = 0; x < row.length; x += shape.channels) {
          const pixel = [row[x], row[x + 1], row[x + 2], shape.channels === 4 ? row[x + 3] : 255];
          const same = pixel.every((level, channel) => level === previous[channel]);
          if (run === LONGEST_RUN || (run > 0 && !same)) {
            bytes.push(RUN + run - 1);
            run = 0;
          }
          if (same) run++;
          else bytes.push(...chunkFor(pixel, previous, seen));
          previous = pixel;
        }
      }
      yield Uint8Array.from(bytes);
    }
  }
  yield Uint8Array.of(...(run > 0 ? [RUN + run - 1] : []), ...END_MARK);
}

export default defineFormat({
  name: 'qoi',
  mime: 'image/qoi',
  sniff: (head) => matchesAt(head, 'qoif'),
  async open(reader) {
    const view = await reader.readView(HEADER_BYTES);
    const size = { width: view.getUint32(4), height: view.getUint32(8), channels: view.getUint8(12) };
    if (size.channels !== 3 && size.channels !== 4)
      throw corrupt(`The QOI header gives ${size.channels} channels, not 3 or 4.`);
    const shape = { ...size, depth: 8, layout: 'bytes' };
    return {
      header: createHeader(size),
      decoder: () => ({
        shape,
        memory: stripBytes(shape, 1) + LONGEST_CHUNK * shape.width,
        frames: (workspace) => stillFrame(decode(reader, shape, workspace)),
      }),
    };
  },
  encoder: {
    alpha: true,
    animation: false,
    plan: ({ width, channels }) => ({
      layout: 'bytes',
      channels: channels % 2 === 0 ? 4 : 3,
      memory: 1024 * width,
      encode,
    }),
  },
});
