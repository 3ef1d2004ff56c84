import type { ByteReader } from '../../../image/byte-reader.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import { readDirectories, type Directory } from './directory.js';
import { isDngPreview, isThumbnail, rawImageFacts } from './dng.js';
import { TiffFile } from './file.js';
import { readFarMetadata, readMetadata } from './metadata.js';
import { readPage } from './page.js';
import { planPage, tiffDecoder } from './pixels.js';

/** What it takes to remember that a page has been seen. */
const PAGE_BYTES = 64;

export async function openTiff(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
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
  const isPreview = await isDngPreview(directory);
  const page = await readPage(directory, (header) => {
    if (!isPreview || !isThumbnail(header)) context.onSize(header);
  });
  const { header } = page;
  if (directory.isLast) header.frames = index + 1;
  await readMetadata(page, context);
  if (context.purpose === 'pixels') {
    if (context.keepsMetadata) await readFarMetadata(page, context);
    const plan = await planPage(page, job);
    const stored = tiffDecoder(plan, index, directories, job);
    const foreign = header.colorSpace === 'lab' || header.channels > 4;
    const decoder = foreign
      ? await (await import('../../foreign-colours.js')).decodingToSrgb(stored, header, job)
      : stored;
    return { header, decoder: () => decoder };
  }
  if (isPreview) Object.assign(header, await rawImageFacts(directory));
  return {
    header,
    async survey() {
      if (!directory.isLast) await turnTo(Infinity);
      await readFarMetadata(page, context);
      return { frames: index + 1 };
    },
  };
}
