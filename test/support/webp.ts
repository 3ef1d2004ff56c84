/** The chunks of a WebP as pairs of type and data. */
export function chunksOf(file) {
  const chunks = [];
  for (let at = 12; at < file.length;) {
    const length = file.readUInt32LE(at + 4);
    chunks.push([file.toString('latin1', at, at + 4), file.subarray(at + 8, at + 8 + length)]);
    at += 8 + length + (length % 2);
  }
  return chunks;
}

function packed(type, data) {
  const head = Buffer.from(type.padEnd(8));
  head.writeUInt32LE(data.length, 4);
  return Buffer.concat([head, data, Buffer.alloc(data.length % 2)]);
}

export const webpOf = (chunks) =>
  packed('RIFF', Buffer.concat([Buffer.from('WEBP'), ...chunks.map((chunk) => packed(...chunk))]));

/** A lossless file from what follows its header, as pairs of a value and its number of bits. */
export function losslessOf(width, height, fields) {
  const all = [[0x2f, 8], [width - 1, 14], [height - 1, 14], [1, 1], [0, 3], ...fields];
  const bytes = Buffer.alloc(Math.ceil(all.reduce((sum, [, bits]) => sum + bits, 0) / 8));
  let position = 0;
  for (const [value, bits] of all) {
    for (let bit = 0; bit < bits; bit++, position++)
      bytes[position >> 3] |= ((value >> bit) & 1) << (position & 7);
  }
  return webpOf([['VP8L', bytes]]);
}

/** The fields of a prefix code with one symbol, which takes no bits, or two, which take one. Each is below 256. */
export const simpleCode = (...symbols) => [
  [1, 1],
  [symbols.length - 1, 1],
  [1, 1],
  ...symbols.map((symbol) => [symbol, 8]),
];

/** The fields of a code for an alphabet of `size`, in which a power of two of `symbols` have the same length. */
export function evenCode(size, symbols) {
  const length = Math.log2(symbols.length);
  const listed = [17, 18, 0, 1, 2, 3, 4, 5, 16, 6, 7, 8].map((token) => [
    Number(token === 0 || token === length),
    3,
  ]);
  const lengths = Array.from({ length: size }, (_, symbol) => [Number(symbols.includes(symbol)), 1]);
  return [[0, 1], [listed.length - 4, 4], ...listed, [0, 1], ...lengths];
}

/** The fields for the symbol that is `index`th in an even code of `length` bits. */
export const codeWord = (index, length) =>
  Array.from({ length }, (_, bit) => [(index >> (length - 1 - bit)) & 1, 1]);
