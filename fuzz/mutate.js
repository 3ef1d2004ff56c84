import { crc32, deflateSync, inflateSync } from 'node:zlib';

/** Values at which length and size fields tend to go wrong. */
const EDGES = [
  0, 1, 2, 3, 4, 7, 8, 9, 15, 16, 17, 31, 32, 63, 64, 127, 128, 255, 256, 0x7fff, 0x8000, 0xffff, 0x7fffffff,
  0x80000000, 0xffffffff,
];

/** Choices that depend on the seed and the case's number alone. */
export function chooser(seed, index) {
  let state = Math.imul(seed, 0x9e3779b1) ^ Math.imul(index + 1, 0x85ebca6b);
  const below = (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return Math.floor((((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32) * limit);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

function mutateOnce(bytes, { below, pick }) {
  // Headers are where most of the decisions are.
  const at = below(below(2) ? bytes.length : Math.min(bytes.length, 96));
  const length = 1 + below(24);
  const size = pick([1, 2, 4]);
  const copy = Buffer.from(bytes);
  switch (below(9)) {
    case 0:
      return copy.subarray(0, below(copy.length));
    case 1:
      return Buffer.concat([copy.subarray(0, at), copy.subarray(at + length)]);
    case 2:
      return Buffer.concat([
        copy.subarray(0, at),
        copy.subarray(below(copy.length)).subarray(0, length),
        copy.subarray(at),
      ]);
    case 3:
    case 4:
      if (at + size <= copy.length)
        copy[pick(['writeUIntBE', 'writeUIntLE'])](pick(EDGES) % 256 ** size, at, size);
      return copy;
    case 5:
      copy[at] += below(9) - 4;
      return copy;
    case 6:
      copy[at] = below(256);
      return copy;
    default:
      copy[at] ^= 1 << below(8);
      return copy;
  }
}

export function mutateBytes(bytes, choose) {
  let result = bytes;
  for (let count = 1 + choose.below(3); count > 0; count--) result = mutateOnce(result, choose);
  return result;
}

/** Drops, repeats or swaps a piece, or changes one's body. The caller writes lengths and checksums afresh. */
function mutatePieces(pieces, choose, mutateBody = ({ body }) => mutateBytes(body, choose)) {
  const [at, other] = [choose.below(pieces.length), choose.below(pieces.length)];
  const move = choose.below(10);
  if (move === 0) return pieces.toSpliced(at, 1);
  if (move === 1) return pieces.toSpliced(other, 0, pieces[at]);
  if (move === 2) return pieces.with(at, pieces[other]).with(other, pieces[at]);
  return pieces.with(at, { ...pieces[at], body: mutateBody(pieces[at]) });
}

function number(size, value, order = 'BE') {
  const bytes = Buffer.alloc(size);
  bytes[`writeUInt${order}`](value, 0, size);
  return bytes;
}

export function mutatePng(file, choose) {
  const chunks = [];
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    chunks.push({
      type: file.subarray(at + 4, at + 8),
      body: file.subarray(at + 8, at + 8 + file.readUInt32BE(at)),
    });
  }
  const insideDeflate = ({ type, body }) =>
    type.toString() === 'IDAT' && choose.below(2)
      ? deflateSync(mutateBytes(inflateSync(body, { finishFlush: 2 }), choose))
      : mutateBytes(body, choose);
  const written = mutatePieces(chunks, choose, insideDeflate).flatMap(({ type, body }) => [
    number(4, body.length),
    type,
    body,
    number(4, crc32(Buffer.concat([type, body]))),
  ]);
  return Buffer.concat([file.subarray(0, 8), ...written]);
}

export function mutateJpeg(file, choose) {
  const segments = [];
  for (let at = 2; file[at + 1] !== 0xd9;) {
    const bodyEnd = at + 2 + file.readUInt16BE(at + 2);
    let end = bodyEnd;
    while (file[end] !== 0xff || file[end + 1] === 0 || (file[end + 1] & 0xf8) === 0xd0) end++;
    segments.push({
      marker: file.subarray(at, at + 2),
      body: file.subarray(at + 4, bodyEnd),
      scan: file.subarray(bodyEnd, end),
    });
    at = end;
  }
  const written = mutatePieces(segments, choose).flatMap(({ marker, body, scan }) => [
    marker,
    number(2, body.length + 2),
    body,
    scan,
  ]);
  return Buffer.concat([file.subarray(0, 2), ...written, file.subarray(-2)]);
}

/** WebP and WAV. */
export function mutateRiff(file, choose) {
  const chunks = [];
  for (let at = 12; at < file.length; at += 8 + 2 * Math.ceil(file.readUInt32LE(at + 4) / 2)) {
    chunks.push({
      type: file.subarray(at, at + 4),
      body: file.subarray(at + 8, at + 8 + file.readUInt32LE(at + 4)),
    });
  }
  const body = Buffer.concat(
    mutatePieces(chunks, choose).flatMap(({ type, body }) => [
      type,
      number(4, body.length, 'LE'),
      body,
      Buffer.alloc(body.length % 2),
    ]),
  );
  return Buffer.concat([file.subarray(0, 4), number(4, body.length + 4, 'LE'), file.subarray(8, 12), body]);
}

const WORDS = [
  '0',
  '1',
  '-1',
  '2',
  '0.5',
  '7',
  '90',
  '1e-9',
  '1e9',
  '65536',
  'NaN',
  '',
  'true',
  'x',
  'pi',
  '(',
  ')',
  ',',
  '=',
  '&',
  '/',
  '^',
  '-',
  '*',
  '%2B',
  '%',
  '%00',
  'log(',
  'tan(',
  'red',
  'logo',
  'smart',
  'cover',
  '<',
  '>',
  '"',
  '#',
  '\n',
];

/** For queries and text formats: swaps whole words and numbers. */
export function mutateText(text, { below, pick }) {
  const tokens = text.match(/[\w.]+|[^]/g);
  for (let count = 1 + below(3); count > 0; count--) {
    const values = [...tokens.keys()].filter((at) => /^\d/.test(tokens[at]));
    if (values.length > 0 && below(2)) tokens[pick(values)] = pick(WORDS.slice(0, 10));
    else tokens.splice(below(tokens.length), below(2), below(3) ? pick(WORDS) : pick(tokens));
  }
  return tokens.join('');
}

export const mutateAsText = (file, choose) =>
  Buffer.from(mutateText(file.toString('latin1'), choose), 'latin1');

/** Changes bytes of a HEIF file in place, so that its offsets hold: mostly in its coded data, and in the headers of that. */
export function mutateHeif(file, { below, pick }) {
  const copy = Buffer.from(file);
  const data = file.indexOf('mdat') + 4;
  const config = Math.max(file.indexOf('hvcC'), 0);
  for (let count = 1 + below(3); count > 0; count--) {
    const at = pick([data + below(file.length - data), data + below(48), config + below(160), below(data)]);
    copy[at] = below(2) ? copy[at] ^ (1 << below(8)) : below(256);
  }
  return copy;
}
