// Small requests that ask for far more than the default limits allow. Each names the setting that refuses it.
import { crc32, deflateSync } from 'node:zlib';

const MIB = 2 ** 20;
const join = (...parts) =>
  Buffer.concat(parts.flat().map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)));
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const big = (size, ...values) =>
  hex(values.map((value) => value.toString(16).padStart(2 * size, '0')).join(''));
const little = (size, ...values) => join(values.map((value) => big(size, value).reverse()));
const times = (count, part) => Array(count).fill(part);

/** Inflates to 32 MiB, twice the limit on metadata. */
const DEFLATE_BOMB = deflateSync(Buffer.alloc(32 * MIB));

function pngChunk(type, ...parts) {
  const body = join(type, ...parts);
  return join(big(4, body.length - 4), body, big(4, crc32(body)));
}

function png(width, height, { before = [], pixels = deflateSync(Buffer.alloc(2)) } = {}) {
  const header = pngChunk('IHDR', big(4, width, height), big(1, 8, 0, 0, 0, 0));
  return join('\x89PNG\r\n\x1a\n', header, before, pngChunk('IDAT', pixels), pngChunk('IEND'));
}

const segment = (marker, body) => join(big(1, 0xff, marker), big(2, body.length + 2), body);

/** A progressive JPEG in which every scan gives one flat block for each component. */
function jpeg(width, height, { before = [], scans = 1 } = {}) {
  const tables = [
    segment(0xdb, join('\0', Buffer.alloc(64, 1))),
    segment(0xc4, join('\0\x01', Buffer.alloc(16))),
  ];
  const frame = segment(0xc2, join('\x08', big(2, height, width), hex('03 011100 021100 031100')));
  const scan = join(segment(0xda, hex('03 0100 0200 0300 000000')), hex('1f'));
  return join(hex('ffd8'), before, tables, frame, times(scans, scan), hex('ffd9'));
}

function gif(width, height, frames) {
  const dot = hex('21f904000a000000 2c 0000 0000 0100 0100 00 02 02 4401 00');
  return join('GIF89a', little(2, width, height), hex('800000 000000 ffffff'), times(frames, dot), ';');
}

function tiff(width, height) {
  const tags = Object.entries({ 256: width, 257: height, 258: 8, 262: 1, 273: 8, 279: 1 });
  const entries = tags.map(([tag, value]) => join(little(2, Number(tag), 4), little(4, 1, value)));
  return join('II*\0', little(4, 8), little(2, entries.length), entries, little(4, 0));
}

function avif(width, height) {
  const box = (type, ...parts) => join(big(4, join(...parts).length + 8), type, ...parts);
  const properties = box(
    'iprp',
    box('ipco', box('ispe', big(4, 0, width, height))),
    box('ipma', big(4, 0, 1), hex('0001 01 01')),
  );
  const info = box('iinf', hex('00000000 0001'), box('infe', hex('02000000 0001 0000'), 'av01\0'));
  return join(
    box('ftyp', 'avif\0\0\0\0'),
    box('meta', big(4, 0), box('pitm', hex('00000000 0001')), box('iloc', big(4, 0, 0)), info, properties),
  );
}

const HUGE = 60_000;

const HUGE_HEADERS = {
  JPEG: jpeg(HUGE, HUGE),
  PNG: png(HUGE, HUGE, { pixels: DEFLATE_BOMB }),
  GIF: gif(HUGE, HUGE, 1),
  TIFF: tiff(HUGE, HUGE),
  BMP: join('BM', little(4, 0, 0, 54, 40, HUGE, HUGE), little(2, 1, 24), Buffer.alloc(64)),
  QOI: join('qoif', big(4, HUGE, HUGE), big(1, 4, 0), Buffer.alloc(16)),
  PSD: join('8BPS', big(2, 1, 0, 0, 0, 3), big(4, 30_000, 30_000), big(2, 8, 3), Buffer.alloc(32)),
  ICO: join(hex('0000 0100 0100 00000000 0100 2000'), little(4, png(HUGE, HUGE).length, 22), png(HUGE, HUGE)),
  WebP: join('RIFF', little(4, 22), 'WEBPVP8X', little(4, 10, 0), little(3, HUGE - 1, HUGE - 1)),
  AVIF: avif(HUGE, HUGE),
  // A square of 60,000 with default metadata.
  'JPEG XL': join(
    hex('ff0a'),
    little(4, (2 << 1) | ((HUGE - 1) << 3) | (1 << 21) | (1 << 24)),
    Buffer.alloc(16),
  ),
  PPM: join(`P6 ${HUGE} ${HUGE} 255 abc`),
};

const DOT = png(1, 1);

/** A valid PNG of one pixel, whose pixel data goes on for 32 MiB. */
export const OVERLONG_PNG = png(1, 1, { pixels: DEFLATE_BOMB });

const bomb = (name, setting, body, query = 'format=png') => ({
  name,
  setting: `SCANLINE_${setting}`,
  body,
  query,
});

export const BOMBS = [
  ...Object.entries(HUGE_HEADERS).map(([format, body]) =>
    bomb(`${format} that declares a huge size`, 'MAX_PIXELS', body, 'w=9'),
  ),
  bomb(
    'PNG with a deflate bomb in its text',
    'MAX_METADATA_BYTES',
    png(1, 1, { before: [pngChunk('zTXt', 'Title\0\0', DEFLATE_BOMB)] }),
    'format=png&metadata=keep',
  ),
  bomb(
    'PNG with a deflate bomb in its profile',
    'MAX_METADATA_BYTES',
    png(1, 1, { before: [pngChunk('iCCP', 'p\0\0', DEFLATE_BOMB)] }),
  ),
  bomb(
    'JPEG with 19 MB of comments',
    'MAX_METADATA_BYTES',
    jpeg(8, 8, { before: times(300, segment(0xfe, Buffer.alloc(65_000, 'a'))) }),
    'format=png&metadata=keep',
  ),
  bomb(
    'SVG nested 100,000 deep',
    'MAX_SVG_DEPTH',
    join('<svg>', '<g>'.repeat(1e5), '</g>'.repeat(1e5), '</svg>'),
  ),
  bomb('SVG of 20 MB', 'MAX_SVG_BYTES', join('<svg>', '<g/>'.repeat(5e6), '</svg>')),
  bomb('JPEG with 10,000 scans', 'MAX_JPEG_SCANS', jpeg(8, 8, { scans: 10_000 })),
  bomb('Progressive JPEG too large to hold', 'MAX_JOB_MEMORY', jpeg(16_000, 16_000)),
  bomb('PNG of one very long row', 'MAX_JOB_MEMORY', png(2 ** 28, 1), 'blur=2'),
  bomb('GIF of 5,000 frames', 'MAX_FRAMES', gif(1, 1, 5000), 'format=gif'),
  bomb('GIF of 900 dots on a large canvas', 'MAX_PIXELS', gif(2000, 2000, 900), 'format=gif'),
  bomb(
    'APNG that declares a million frames',
    'MAX_FRAMES',
    png(1, 1, { before: [pngChunk('acTL', big(4, 1e6, 0))] }),
  ),
  bomb('Query with a huge result', 'MAX_OUTPUT_PIXELS', DOT, 'w=99999&h=99999&fit=fill'),
  bomb('Query with a huge stage on the way', 'MAX_OUTPUT_PIXELS', DOT, 'ops=pad(50000),resize(9)'),
  bomb('Query that enlarges 900 frames', 'MAX_OUTPUT_PIXELS', gif(1, 1, 900), 'scale=2000&format=gif'),
  bomb(
    'Query that must hold a stage of floats',
    'MAX_JOB_MEMORY',
    DOT,
    'ops=pad(8000,color=red),curve(x),rotate(1)',
  ),
  bomb('Query of 100 operations', 'MAX_OPERATIONS', DOT, `ops=${times(100, 'blur(9)')}`),
];
