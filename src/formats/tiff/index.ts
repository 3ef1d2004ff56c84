import { latin1, matchesAt, type ByteReader } from '../../image/byte-reader.js';
import { defineFormat, type OpenImage, type ReadContext } from '../../image/format.js';
import { planPage, tiffDecoder } from './read/pixels.js';
import { readDirectories, type Directory } from './read/directory.js';
import { tiffEncoder } from './write/index.js';
import { TiffFile } from './read/file.js';
import { readFarMetadata, readMetadata } from './read/metadata.js';
import { readPage } from './read/page.js';

/** Classic TIFF and BigTIFF, in either byte order. */
const SIGNATURES = ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'];

/** What it takes to remember that a page has been seen. */
const PAGE_BYTES = 64;

async function open(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const { job, firstFrame } = context;
  const directories = readDirectories(new TiffFile(reader, job, context.purpose === 'pixels'));
  let index = -1;
  /** Goes to a later page, or to the last one if there are too few. */
  async function turnTo(wanted: number): Promise<Directory> {
    for (;;) {
      const directory = (await directories.next()).value as Directory;
      if (++index >= wanted || directory.isLast) return directory;
      await job.reserve(PAGE_BYTES, 'the list of pages');
      await job.pause();
    }
  }

  const directory = await turnTo(firstFrame);
  const page = await readPage(directory, (header) => context.onSize(header));
  const { header } = page;
  if (directory.isLast) header.frames = index + 1;
  await readMetadata(page, context);
  if (context.purpose === 'pixels') {
    if (context.keepsMetadata) await readFarMetadata(page, context);
    const plan = await planPage(page, job);
    const stored = tiffDecoder(plan, index, directories, job);
    const foreign = header.colorSpace === 'lab' || header.channels > 4;
    const decoder = foreign
      ? await (await import('../foreign-colours.js')).decodingToSrgb(stored, header, job)
      : stored;
    return { header, decoder: () => decoder };
  }
  return {
    header,
    async survey() {
      if (!directory.isLast) await turnTo(Infinity);
      await readFarMetadata(page, context);
      return { frames: index + 1 };
    },
  };
}

export const tiff = defineFormat({
  name: 'tiff',
  aliases: ['tif'],
  mime: 'image/tiff',
  // Canon's CR2 has a TIFF header, and its own mark after it.
  sniff: (head) => SIGNATURES.includes(latin1(head.subarray(0, 4))) && !matchesAt(head, 'CR\x02', 8),
  open,
  encoder: tiffEncoder,
});
