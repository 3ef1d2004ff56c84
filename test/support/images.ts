import sharp from 'sharp';

sharp.cache(false);

/** Numbers in [0, 1) that depend on the seed alone. */
export function random(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** 8-bit pixels, `{ data, width, height, channels }`, from a function that gives each pixel's samples. */
export function paint(width, height, channels, pixelAt) {
  const data = new Uint8ClampedArray(width * height * channels);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) data.set(pixelAt(x, y), (y * width + x) * channels);
  }
  return { data: Buffer.from(data.buffer), width, height, channels };
}

/** A stand-in for a photo: gradients, waves, an edge and grain, with no symmetry. Alpha, if any, varies too. */
export function scene(width, height, channels = 3, seed = 1) {
  const next = random(seed);
  return paint(width, height, channels, (x, y) => {
    const [u, v] = [x / width, y / height];
    const light =
      25 * Math.sin(x / 7 + seed) * Math.cos(y / 11) +
      (Math.hypot(u - 0.3, v - 0.4) < 0.2 ? 45 : 0) +
      8 * next();
    const colour =
      channels < 3 ? [40 + 90 * u + 50 * v] : [40 + 130 * u, 50 + 110 * v, 160 - 70 * u - 40 * v];
    return [
      ...colour.map((level) => level + light),
      ...(channels % 2 ? [] : [255 * Math.min(1, 0.2 + u + v / 3)]),
    ];
  });
}

/** A sharp pipeline over pixels, for encoding a fixture: `await fromPixels(scene(64, 48)).png().toBuffer()`. */
export function fromPixels({ data, width, height, channels }) {
  const image = sharp(data, { raw: { width, height, channels } });
  return channels < 3 ? image.toColourspace('b-w') : image;
}

/** The 8-bit sRGB or sRGBA pixels of a file or of a sharp pipeline, as sharp reads them. */
export async function pixelsOf(image) {
  const pipeline = image instanceof Uint8Array || typeof image === 'string' ? sharp(image) : image;
  const { data, info } = await pipeline.raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, channels: info.channels };
}

export function pixelAt({ data, width, channels }, x, y) {
  return [...data.subarray((y * width + x) * channels, (y * width + x + 1) * channels)];
}

function assertSameShape(a, b) {
  const [one, other] = [a, b].map(({ width, height, channels }) => `${width}x${height}x${channels}`);
  if (one !== other) throw new Error(`Cannot compare ${one} with ${other}.`);
}

export function psnr(a, b) {
  assertSameShape(a, b);
  let sum = 0;
  for (let index = 0; index < a.data.length; index++) sum += (a.data[index] - b.data[index]) ** 2;
  return 10 * Math.log10((255 ** 2 * a.data.length) / sum);
}

export function maxDifference(a, b) {
  assertSameShape(a, b);
  let largest = 0;
  for (let index = 0; index < a.data.length; index++)
    largest = Math.max(largest, Math.abs(a.data[index] - b.data[index]));
  return largest;
}

/** Repeats the data of a 4:2:0 JPEG that is one row of `columns` MCUs down the image, with restart markers between. */
export function withRestarts(file, columns, rows) {
  const scan = file.indexOf(Buffer.of(0xff, 0xda));
  const head = Buffer.from(file.subarray(0, scan));
  head.writeUInt16BE(16 * rows, head.indexOf(Buffer.of(0xff, 0xc0)) + 5);
  const data = file.subarray(scan + 14, -2);
  const intervals = Array.from({ length: rows - 1 }, (_, index) => [
    Buffer.of(0xff, 0xd0 + (index % 8)),
    data,
  ]);
  return Buffer.concat([
    head,
    Buffer.of(0xff, 0xdd, 0, 4, columns >> 8, columns),
    file.subarray(scan, -2),
    ...intervals.flat(),
    file.subarray(-2),
  ]);
}
