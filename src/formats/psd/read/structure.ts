import { viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import type { ReadContext } from '../../../image/format.js';
import { createHeader, type Header, type MetadataBlock } from '../../../image/header.js';
import { checkLimit } from '../../../image/limits.js';
import { padded } from '../../../metadata/fields.js';
import { admitBlock } from '../../../metadata/limit.js';
import {
  Resource,
  resourceHeadBytes,
  SHORTEST_RESOURCE_HEAD,
  takeResource,
} from '../../../metadata/photoshop.js';

const HEADER_BYTES = 26;
const PALETTE_BYTES = 768;
const LARGE_DOCUMENT = 2;
const HAS_MERGED_AT = 4;

export const Mode = {
  bitmap: 0,
  grey: 1,
  indexed: 2,
  rgb: 3,
  cmyk: 4,
  multichannel: 7,
  duotone: 8,
  lab: 9,
} as const;

/** The colour space of each mode, and the channels that hold its colour. */
const MODES: Partial<Record<number, readonly [Header['colorSpace'], number]>> = {
  [Mode.bitmap]: ['gray', 1],
  [Mode.grey]: ['gray', 1],
  [Mode.indexed]: ['srgb', 1],
  [Mode.rgb]: ['srgb', 3],
  [Mode.cmyk]: ['cmyk', 4],
  [Mode.multichannel]: ['gray', 1],
  // Adobe tells other programs to treat it as grey.
  [Mode.duotone]: ['gray', 1],
  [Mode.lab]: ['lab', 3],
};

/** The resources that the picture can do without. */
const BLOCKS: Partial<Record<number, MetadataBlock>> = {
  [Resource.exif]: 'exif',
  [Resource.xmp]: 'xmp',
  [Resource.iptc]: 'iptc',
};

const FOR_FACTS: readonly number[] = [Resource.resolution, Resource.exif, Resource.xmp];
const FOR_PIXELS: readonly number[] = [
  ...FOR_FACTS,
  Resource.iptc,
  Resource.profile,
  Resource.transparentIndex,
  Resource.version,
];

/** What a file says before its layers. */
export interface Document {
  readonly header: Header;
  readonly mode: number;
  /** PSB, in which some lengths are twice as wide. */
  readonly large: boolean;
  /** All that are stored, and those of them that hold colour. */
  readonly channels: number;
  readonly colours: number;
  /** 256 reds, then greens, then blues. */
  palette?: Uint8Array;
  transparentIndex?: number;
  hasMergedPicture: boolean;
  namesChannels: boolean;
}

export async function readLength(reader: ByteReader, wide = false): Promise<number> {
  const view = await reader.readView(wide ? 8 : 4);
  return wide ? Number(view.getBigUint64(0)) : view.getUint32(0);
}

function takeIn(id: number, data: Uint8Array, document: Document): void {
  const { metadata } = document.header;
  if (id === Resource.profile) metadata.profile = data.slice();
  else if (id === Resource.exif) metadata.exif = data.slice();
  else if (id === Resource.xmp) metadata.xmp = data.slice();
  else if (id === Resource.version) document.hasMergedPicture = data[HAS_MERGED_AT] !== 0;
  else if (id === Resource.transparentIndex && data.length >= 2)
    document.transparentIndex = viewOf(data).getUint16(0);
  else takeResource(id, data, metadata);
}

async function readResources(
  reader: ByteReader,
  document: Document,
  { job, purpose }: ReadContext,
): Promise<void> {
  const end = (await readLength(reader)) + reader.position;
  const { metadata } = document.header;
  const wanted = new Set(purpose === 'facts' ? FOR_FACTS : FOR_PIXELS);
  while (reader.position + SHORTEST_RESOURCE_HEAD <= end) {
    if (!(await reader.fill(SHORTEST_RESOURCE_HEAD))) throw reader.truncated();
    const head = await reader.readView(resourceHeadBytes(reader.buffered));
    const [id, length] = [head.getUint16(4), head.getUint32(head.byteLength - 4)];
    if (reader.position + length > end)
      throw corrupt('The PSD is damaged: a resource runs past the end of their section.');
    document.header.icc ||= id === Resource.profile;
    document.namesChannels ||=
      length > 0 && (id === Resource.channelNames || id === Resource.unicodeChannelNames);
    const block = BLOCKS[id];
    if (!wanted.has(id)) metadata.unread = true;
    if (wanted.delete(id) && (!block || admitBlock(metadata, block, length, job.limits))) {
      checkLimit(job.limits, 'maxMetadataBytes', length, `Resource ${id} of the PSD has ${length} bytes`);
      await job.reserve(2 * length, 'metadata');
      takeIn(id, await reader.read(length), document);
    } else await reader.skip(length);
    await reader.skip(Math.min(padded(length) - length, end - reader.position));
  }
  await reader.skip(end - reader.position);
}

/** Reads the header, the colour mode's data and the resources. */
export async function readDocument(reader: ByteReader, context: ReadContext): Promise<Document> {
  const view = await reader.readView(HEADER_BYTES);
  const [version, channels, bitDepth, mode] = [4, 12, 22, 24].map((at) => view.getUint16(at));
  const [colorSpace, colours] = MODES[mode] ?? [];
  if (!colours) throw corrupt(`The PSD header gives the unknown colour mode ${mode}.`);
  const alpha = channels > colours;
  const header = createHeader({
    width: view.getUint32(18),
    height: view.getUint32(14),
    channels: (mode === Mode.indexed ? 3 : colours) + Number(alpha),
    bitDepth,
    alpha,
    colorSpace,
    frames: 1,
  });
  context.onSize(header);
  const large = version === LARGE_DOCUMENT;
  const document: Document = {
    header,
    mode,
    large,
    channels,
    colours,
    hasMergedPicture: true,
    namesChannels: false,
  };
  const modeBytes = await readLength(reader);
  if (mode === Mode.indexed && modeBytes >= PALETTE_BYTES)
    document.palette = (await reader.read(PALETTE_BYTES)).slice();
  await reader.skip(modeBytes - (document.palette?.length ?? 0));
  await readResources(reader, document, context);
  return document;
}
