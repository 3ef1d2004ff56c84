import { ScanlineError } from '../../../image/errors.js';
import type { ReadContext } from '../../../image/format.js';
import type { Metadata, MetadataBlock } from '../../../image/header.js';
import { checkLimit } from '../../../image/limits.js';
import { decodeText } from '../../../metadata/comments.js';
import { densityOfUnit, INCH } from '../../../metadata/density.js';
import { NO_EXIF, Pointer, withoutPointers, writeExif } from '../../../metadata/exif-block.js';
import { inByteOrder, valueBytes, type Field } from '../../../metadata/fields.js';
import { admitBlock } from '../../../metadata/limit.js';
import { takeResources } from '../../../metadata/photoshop.js';
import { DESCRIPTIVE_TAGS, Tag, TEXT_TAGS } from '../tags.js';
import type { Directory } from './directory.js';
import type { Page } from './page.js';

/** It holds offsets into the file, which mean nothing elsewhere. */
const MAKER_NOTE = 0x927c;

/** Further images, Photoshop's resources and layers, GeoTIFF's keys, and a C2PA manifest. */
const UNREAD_TAGS = [Tag.SubIFDs, Tag.Photoshop, Tag.ImageSourceData, Tag.GeoKeyDirectory, Tag.C2PA];

/** The picture can do without a tag that points to nowhere. */
async function ifSound<Result>(read: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof ScanlineError && error.code === 'corrupt_image') return undefined;
    throw error;
  }
}

/** A profile decides the colours, so one over the limit cannot be skipped. */
async function readBytes(
  directory: Directory,
  tag: number,
  block: MetadataBlock | 'profile',
  metadata: Metadata,
  { job }: ReadContext,
): Promise<Uint8Array | undefined> {
  const length = directory.byteLength(tag);
  if (block !== 'profile' && !admitBlock(metadata, block, length, job.limits)) return undefined;
  checkLimit(job.limits, 'maxMetadataBytes', length, `The TIFF's ICC profile takes ${length} bytes`);
  await job.reserve(length, 'metadata');
  return (await directory.bytes(tag))?.slice();
}

export async function readMetadata(
  { directory, header: { metadata } }: Page,
  context: ReadContext,
): Promise<void> {
  metadata.density = await ifSound(async () => {
    const [x] = await directory.numbers(Tag.XResolution, 1);
    const [y = x] = await directory.numbers(Tag.YResolution, 1);
    return densityOfUnit(x, y, await directory.integer(Tag.ResolutionUnit, INCH));
  });
  for (const [field, tag] of TEXT_TAGS) {
    const bytes = await readBytes(directory, tag, 'text', metadata, context);
    const text = bytes && decodeText(bytes).split('\0', 1)[0];
    if (text) metadata.text[field] = text;
  }
  metadata.xmp = await ifSound(() => readBytes(directory, Tag.XMP, 'xmp', metadata, context));
  if (context.purpose === 'pixels')
    metadata.profile = await readBytes(directory, Tag.ICCProfile, 'profile', metadata, context);
  if (UNREAD_TAGS.some((tag) => directory.has(tag))) metadata.unread = true;
}

/** Gathers IPTC and EXIF. Their places can be anywhere, and all before them must be held, so it is done only on demand. */
export async function readFarMetadata(
  { directory, header: { metadata } }: Page,
  context: ReadContext,
): Promise<void> {
  const read = (from: Directory, tag: number, block: MetadataBlock): Promise<Uint8Array | undefined> =>
    ifSound(() => readBytes(from, tag, block, metadata, context));
  let total = 0;
  async function fieldsOf(from: Directory | undefined, wanted: (tag: number) => boolean): Promise<Field[]> {
    const fields: Field[] = [];
    for (const [tag, { typeNumber: type, count }] of from?.entries ?? []) {
      if (!from || !wanted(tag) || valueBytes(type) === 0) continue;
      total += from.byteLength(tag);
      if (!admitBlock(metadata, 'exif', total, context.job.limits)) break;
      const data = await read(from, tag, 'exif');
      if (data) fields.push({ tag, type, count, data: inByteOrder(data, type, from.littleEndian) });
    }
    return withoutPointers(fields);
  }
  async function fieldsBehind(pointer: number): Promise<Field[]> {
    const behind = await ifSound(() => directory.subdirectory(pointer));
    if (behind?.has(MAKER_NOTE)) metadata.unread = true;
    return fieldsOf(behind, (tag) => tag !== MAKER_NOTE);
  }

  metadata.iptc = await read(directory, Tag.IPTC, 'iptc');
  const resources = metadata.iptc ? undefined : await read(directory, Tag.Photoshop, 'iptc');
  const fromResources: typeof metadata = { text: {} };
  if (resources) takeResources(resources, fromResources);
  metadata.iptc ??= fromResources.iptc;

  const main = await fieldsOf(directory, (tag) => DESCRIPTIVE_TAGS.includes(tag));
  const [photo, gps] = [await fieldsBehind(Pointer.photo), await fieldsBehind(Pointer.gps)];
  // Nearly every TIFF says that it is upright, and that alone is not worth a block.
  const telling = main.some(({ tag }) => tag !== Tag.Orientation) || photo.length + gps.length > 0;
  if (telling || (await directory.integer(Tag.Orientation, 1)) !== 1)
    metadata.exif = writeExif({ ...NO_EXIF, main, photo, gps });
}
