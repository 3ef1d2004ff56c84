import type { ByteQueue } from './byte-queue.js';
import type { ByteReader } from './byte-reader.js';
import type { Detail, QualityAim } from './calibration.js';
import type { Header, Metadata, MetadataBlock } from './header.js';
import type { Job } from './job.js';
import type { Channels, Layout, Picture, Region, Shape, Size } from './picture.js';
import type { BandPipeline, StripPipeline } from './pipeline.js';
import type { Bands, PlanarShape, Subsampling } from './planar.js';
import type { Frame } from './strip.js';
import type { Workspace } from '../workspace/workspace.js';

/** How many bytes `sniff` is given, unless the file is shorter. */
export const SNIFF_BYTES = 12;

/** A file format: readable if it has `sniff` and `open`, writable if it has `encoder`. */
export interface Format {
  /** In lower case, as in `format=`. */
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly mime: string;
  /** For file names, without the dot. Default: the name. */
  readonly extension?: string;
  /** Whether the file is of this format. It may `peek` further if `head` is not enough, but consumes nothing. */
  sniff?(head: Uint8Array, reader: ByteReader): boolean | Promise<boolean>;
  /** Reads the header from the start of the file, and no further. */
  open?(reader: ByteReader, context: ReadContext): Promise<OpenImage>;
  readonly encoder?: Encoder;
  readonly repack?: Repack;
  /** Set for a format with no encoder that can be asked for when it is the input's too: see `OpenImage.rebuild`. */
  readonly rebuilt?: boolean;
}

/**
 * Puts the coded data of a file that has decoded cleanly into a new container, with `metadata` and nothing
 * else. Gives nothing for a variant that browsers do not show.
 */
export type Repack = (
  file: Uint8Array,
  metadata: Metadata,
  job: Job,
  header: Header,
) => Promise<Uint8Array | undefined>;

export interface ReadContext {
  readonly job: Job;
  /** For `facts`, no pixels will be asked for: profiles and XMP are skipped and nothing is retained. */
  readonly purpose: 'facts' | 'pixels';
  /** The first frame or page that is wanted. Where pages differ in size, the header describes this one. */
  readonly firstFrame: number;
  /** If the file ends early, fill in the missing rows and call `job.warn('truncated')`. */
  readonly lenient: boolean;
  /** Whether any of the file's metadata is wanted, so that it is worth reading far ahead for. */
  readonly keepsMetadata?: boolean;
  /** Output is wanted while the file is still arriving, so checks that read far ahead are left out. */
  readonly duplex?: boolean;
  /** May be called once the size is known, with the header that is still being filled in. */
  onSize(header: Header): void;
}

/** A file whose header has been read. */
export interface OpenImage {
  readonly header: Header;
  /**
   * Plans decoding. It is pure and cheap, as the planner may ask more than once and runs only the last
   * answer. It throws `unsupported` for a variant that we cannot decode, and is absent if we decode none.
   */
  decoder?(hints: DecodeHints): Decoder;
  /** Reads on to the end without decoding pixels, and adds any trailing metadata to the header. */
  survey?(): Promise<Survey>;
  /**
   * For an animation whose header does not state its length. Reads ahead without decoding, and yields the number
   * of frames so far after each. The bytes wait in `queue` for the decoder, which runs once this has been stopped.
   */
  scanFrames?(queue: ByteQueue): AsyncIterable<number>;
  /** Reads ahead for metadata that follows the pixels, and adds it to the header. The bytes wait in `queue`. */
  scanMetadata?(queue: ByteQueue): Promise<void>;
  /** Writes a drawing again as a harmless file of its own format, with no pixels made. */
  rebuild?(view?: View): Promise<Uint8Array>;
}

/** A part of a picture, and the size to give it. */
export interface View {
  readonly window: Region;
  readonly size: Size;
}

export interface Survey {
  /** Absent where only decoding could tell. */
  readonly frames?: number;
  /** In milliseconds, for an animation. */
  readonly delays?: readonly number[];
}

/** How many pixels across and down may share a sample of chroma. Unlike a `Subsampling`, it may be a fraction. */
export type ChromaReduction = Readonly<Record<keyof Subsampling, number>>;

/** What the pipeline will do first, in stored coordinates. A decoder is free to ignore it. */
export interface DecodeHints {
  /** Only these pixels are looked at: the rest of each plane or row must be delivered, but may hold anything. */
  readonly region?: Region;
  /** Present when the default filter will resize `window` of the image, so less resolution will do. */
  readonly resize?: {
    readonly window: Region;
    readonly size: Size;
    /** Of the result: with 4:2:0, chroma is needed at half of `size`. */
    readonly subsampling: ChromaReduction;
  };
}

export type Decoder = InterleavedDecoder | PlanarDecoder;

/** Of the header's size, unless `resized`. Frames before `firstFrame` may be left out. */
export interface InterleavedDecoder extends StripPipeline {
  /** True if the frames already are `hints.resize.window` at `hints.resize.size`. */
  readonly resized?: boolean;
}

/** Of the header's size, whatever the resolution of its planes. */
export interface PlanarDecoder extends BandPipeline {
  /** Run instead where the planes would only be joined, for a format with its own arithmetic for that. */
  readonly interleaved?: InterleavedDecoder;
}

export interface Tone {
  readonly hertz: number;
  readonly amplitude: number;
  readonly seconds: number;
}

/** The query's encoder options. An encoder has its own defaults, and ignores what it lacks. */
export interface EncodeOptions {
  readonly quality?: number;
  /** The SSIMULACRA2 to aim for. The engine turns it into `quality` by the encoder's `looks`. */
  readonly score?: number;
  /**
   * Spend more time to look the same in fewer bytes. `quality` is then on the encoder's own continuous
   * scale from 1 to 100, with fractions allowed.
   */
  readonly perceptual?: boolean;
  readonly progressive?: boolean;
  readonly subsampling?: '420' | '422' | '444';
  readonly lossless?: boolean;
  /** The picture is mostly text or line art. An encoder's `adapt` says so. */
  readonly drawn?: boolean;
  /** From 0, the fastest, to 10, the smallest. */
  readonly effort?: number;
  readonly colors?: number;
  /** Bits in a sample. */
  readonly depth?: number;
  readonly plain?: boolean;
  readonly maxval?: number;
  readonly dpi?: number;
  /** The name of an input that holds a WAV file. */
  readonly audio?: string;
  readonly tones?: readonly Tone[];
}

export interface WriteContext {
  readonly job: Job;
  readonly options: EncodeOptions;
  /** Exactly what is to be written, as far as the format can. */
  readonly metadata: Metadata;
  /** Present if there may be more than one frame; otherwise there is exactly one. `loop` as in `Header`. */
  readonly animation?: { readonly loop: number };
  /** The input's header. */
  readonly source: Header;
  /** Whether a resize has blended the input's pixels. It is `only` if nothing else has changed their colours. */
  readonly blended?: 'only' | 'among-others';
}

export interface Encoder {
  /** Without it, the picture is flattened first. */
  readonly alpha: boolean;
  readonly animation: boolean;
  /** Whether `quality` trades size for fidelity, so that `maxbytes` can search it. */
  readonly lossy?: boolean;
  /**
   * The options under which a picture gets about this score, beside the query's, which win. With `qualityFor`, a
   * still is measured first, and planned again at that quality. Without `looks`, a named quality is a number as JPEG's.
   */
  looks?(score: number, given: EncodeOptions): EncodeOptions & Partial<QualityAim>;
  /**
   * With this, every still is measured first. It gives the options that suit the picture, beside the query's, which
   * win. The encoding that is then planned gets the rows that the first one asked for, and no more memory.
   */
  adapt?(detail: Detail, options: EncodeOptions): EncodeOptions;
  /** The kinds of picture that it can embed an ICC profile for. Others are converted to sRGB. */
  readonly profiles?: readonly ('gray' | 'srgb')[];
  /**
   * The parts of `metadata` that it writes. What has no place of its own is moved into one that does, such as
   * text into XMP, or else the result warns. Without this list it gets everything, and nothing warns.
   */
  readonly carries?: readonly (MetadataBlock | 'density')[];
  /** An input of this format is written as it only if the query names it. */
  readonly onlyIfNamed?: boolean;
  /** For a format that holds only a small picture: a larger one is reduced to fit this many pixels a side. */
  readonly maxSide?: number;
  /** Options that keep a trait of the input, for when the query names no format. */
  inherit?(source: Header): EncodeOptions;
  /** Pure. Throws `cannotApply` if the format cannot hold the picture. */
  plan(picture: Picture, context: WriteContext): Encoding;
}

export type Encoding = InterleavedEncoding | PlanarEncoding;

/** The pieces of a file. Each is handed over for good: never a view of the workspace or of a reused buffer. */
export type Chunks = AsyncIterable<Uint8Array>;

export interface InterleavedEncoding {
  /** The layout and channels that the picture is converted to. Default channels: the picture's. */
  readonly layout: Layout;
  readonly channels?: Channels;
  /** How the format thins out chroma, if it does. */
  readonly subsampling?: Subsampling;
  /** The most bytes that encoding holds at once, inside the workspace and outside. */
  readonly memory: number;
  encode(frames: AsyncIterable<Frame>, shape: Shape, workspace: Workspace): Chunks;
}

export interface PlanarEncoding {
  readonly layout: 'planar';
  readonly subsampling: Subsampling;
  /**
   * For 4:2:0, where the picture has finer chroma than that: `fitted` planes are halved sharply and not just averaged,
   * and `whole` ones are not halved at all, so that the encoder can decide.
   */
  readonly finerChroma?: 'fitted' | 'whole';
  readonly memory: number;
  /**
   * Gets one plane for a grey picture, else Y, Cb and Cr, each as `planeOver` lays it out.
   * Every band but the last covers exactly `STRIP_ROWS` rows of the picture.
   */
  encode(bands: Bands, shape: PlanarShape, workspace: Workspace): Chunks;
}

export const extensionOf = ({ name, extension = name }: Format): string => extension;

/** Declares a format. The built-in ones and those of plugins are written the same way. */
export function defineFormat(format: Format): Format {
  return format;
}
