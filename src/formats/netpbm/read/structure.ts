import { latin1, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt, quote, unsupported } from '../../../image/errors.js';
import type { Channels, Size } from '../../../image/picture.js';
import type { Scanner } from './scanner.js';

export const MAX_MAXVAL = 65_535;

/** An editor may have put a UTF-8 byte-order mark before it. */
const MAGIC = /^(?:\xef\xbb\xbf)?P([1-7])(?=[\t-\r #])/;
const MAGIC_BYTES = 6;

/** The header of one image of a stream. */
export interface NetpbmHeader extends Size {
  readonly channels: Channels;
  readonly maxval: number;
  /** Whether the samples are decimal text. */
  readonly plain: boolean;
  /** Whether it is a PBM, where 1 is black and raw samples are bits. */
  readonly bitmap: boolean;
}

/** The digit of the magic number that the bytes begin with, or 0. */
export const magicDigit = (head: Uint8Array): number => Number(MAGIC.exec(latin1(head))?.[1] ?? 0);

export const startsImage = async (reader: ByteReader): Promise<boolean> =>
  magicDigit(await reader.peek(MAGIC_BYTES)) > 0;

async function readPamHeader(scanner: Scanner): Promise<NetpbmHeader> {
  const fields = new Map<string, string>();
  for (;;) {
    await scanner.skipBlanks(false);
    const line = latin1(await scanner.line()).trim();
    await scanner.reader.read(1);
    const [name, value = ''] = line.split(/\s+/, 2);
    if (name === 'ENDHDR') break;
    if (!['WIDTH', 'HEIGHT', 'DEPTH', 'MAXVAL', 'TUPLTYPE'].includes(name))
      throw corrupt(`The PAM header has the unknown line ${quote(line)}.`);
    fields.set(name, value);
  }
  const [width, height, depth, maxval] = ['WIDTH', 'HEIGHT', 'DEPTH', 'MAXVAL'].map((name) => {
    const value = fields.get(name) ?? '';
    if (!/^\d{1,10}$/.test(value) || Number(value) === 0)
      throw corrupt(`The PAM header gives no valid ${name}.`);
    return Number(value);
  });
  const type = fields.get('TUPLTYPE') ?? '';
  if (depth > 4 || type.startsWith('CMY')) {
    throw unsupported(
      `The PAM has ${depth} channels of type ${quote(type)}. Only grey and RGB, with or without alpha, can be read.`,
    );
  }
  return { width, height, channels: depth as Channels, maxval, plain: false, bitmap: false };
}

async function readPnmHeader(scanner: Scanner, digit: number): Promise<NetpbmHeader> {
  const { reader } = scanner;
  const [plain, bitmap] = [digit <= 3, digit % 3 === 1];
  const crlf = latin1(await reader.peek(2)) === '\r\n';
  const numbers = new Uint32Array(bitmap ? 2 : 3);
  await scanner.numbers(numbers);
  await scanner.comment();
  // One byte ends the header, and the next may be any sample, unless the header's lines end in two.
  if (latin1(await reader.read(1)) === '\r' && crlf && latin1(await reader.peek(1)) === '\n')
    reader.consume(1);
  const [width, height, maxval = 1] = numbers;
  return { width, height, channels: digit % 3 === 0 ? 3 : 1, maxval, plain, bitmap };
}

/** Reads from a magic number to the first sample. */
export async function readHeader(scanner: Scanner): Promise<NetpbmHeader> {
  const head = await scanner.reader.peek(MAGIC_BYTES);
  const digit = magicDigit(head);
  scanner.reader.consume(latin1(head).indexOf('P') + 2);
  const header = await (digit === 7 ? readPamHeader(scanner) : readPnmHeader(scanner, digit));
  const { width, height, maxval } = header;
  if (width === 0 || height === 0) throw corrupt(`The Netpbm header gives a size of ${width}x${height}.`);
  if (maxval < 1 || maxval > MAX_MAXVAL)
    throw corrupt(`The Netpbm maxval is ${maxval}; it must be from 1 to ${MAX_MAXVAL}.`);
  return header;
}
