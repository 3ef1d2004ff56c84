import { corrupt } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import { checkLimit } from '../../../image/limits.js';
import type { Picture, Size } from '../../../image/picture.js';
import { cameraRaw, FAX, unsupportedFeature, type Page } from './page.js';
import { Compression, Photometric, Predictor, SampleFormat, Tag } from '../tags.js';

const COMPRESSION_NAMES: Partial<Record<number, string>> = {
  6: 'old-style JPEG',
  32809: 'ThunderScan',
  33003: 'JPEG 2000',
  33005: 'JPEG 2000',
  34661: 'JBIG',
  34676: 'SGI LogLuv',
  34712: 'JPEG 2000',
  34887: 'LERC',
  34925: 'LZMA',
  50000: 'Zstandard',
  50001: 'WebP',
  50002: 'JPEG XL',
};

/** The predictor tag means nothing with other schemes. */
const PREDICTED: readonly number[] = [Compression.Lzw, Compression.Deflate, Compression.OldDeflate];

const SEPARATE_PLANES = 2;
const LOW_BIT_FIRST = 2;
const CMYK_INKS = 1;
/** The x of a white between those two. */
const BETWEEN_D65_AND_D50 = 0.33;

/** How a page's samples are stored: in segments, which are strips or tiles, of one plane or of all. */
export interface Storage extends Page {
  readonly bits: number;
  readonly floating: boolean;
  readonly signed: boolean;
  /** Absent for RGB and grey. */
  readonly space: Picture['space'];
  readonly predictor: number;
  readonly lowBitFirst: boolean;
  readonly planes: number;
  /** Samples in a pixel of a segment. */
  readonly step: number;
  readonly segment: Size;
  readonly rowBytes: number;
  readonly across: number;
  readonly down: number;
  /** Plane by plane, and in each from left to right and top to bottom. */
  readonly offsets: Float64Array;
  /** Empty for uncompressed data, whose writers often get them wrong. */
  readonly lengths: Float64Array;
}

function checkColours({ photometric, samples, colourSamples }: Page, inkSet: number): void {
  const lab = photometric === Photometric.CieLab || photometric === Photometric.IccLab;
  if ((photometric > Photometric.YCbCr && !lab) || photometric === 4)
    throw unsupportedFeature(`photometric interpretation ${photometric}`);
  if (lab && samples < 3) throw unsupportedFeature('Lab with lightness alone');
  if (photometric === Photometric.Separated && (inkSet !== CMYK_INKS || samples < 4))
    throw unsupportedFeature('inks other than CMYK');
  if (samples < colourSamples)
    throw corrupt(`The TIFF has ${samples} samples in a pixel, too few for its colours.`);
}

/** Where no white is stated, Photoshop means D50, as ICC does, while libvips and ImageMagick mean D65. */
async function spaceOf({ directory, header, photometric }: Page): Promise<Picture['space']> {
  if (header.colorSpace !== 'lab') return header.colorSpace === 'cmyk' ? 'cmyk' : undefined;
  const x = (await directory.numbers(Tag.WhitePoint, 1)).at(0);
  const d50 = x
    ? x > BETWEEN_D65_AND_D50
    : photometric === Photometric.IccLab || directory.has(Tag.Photoshop);
  return { name: 'lab', illuminant: d50 ? 'd50' : 'd65', normalized: true };
}

/** Gives the sample format. */
async function checkSamples({ directory, samples, photometric, compression, header }: Page): Promise<number> {
  const bits = header.bitDepth;
  if ((await directory.numbers(Tag.BitsPerSample, samples)).some((other) => other !== bits))
    throw unsupportedFeature('channels of different depths');
  const format = await directory.integer(Tag.SampleFormat, SampleFormat.Unsigned);
  const floating = format === SampleFormat.Float;
  if (!Object.values<number>(SampleFormat).includes(format)) throw unsupportedFeature('complex samples');
  if (!(floating ? [16, 32, 64].includes(bits) : (bits >= 1 && bits <= 16) || bits === 32))
    throw unsupportedFeature(`${bits}-bit samples`);
  if (photometric === Photometric.Palette && bits > 8) throw unsupportedFeature(`a ${bits}-bit palette`);
  if (compression === Compression.Jpeg && bits !== 8) throw unsupportedFeature(`${bits}-bit JPEG`);
  if (FAX.includes(compression) && bits * samples !== 1)
    throw corrupt('The TIFF has fax data but is not bilevel.');
  return format;
}

async function readPredictor({ directory, compression, header }: Page, floating: boolean): Promise<number> {
  const predictor = PREDICTED.includes(compression)
    ? await directory.integer(Tag.Predictor, 1)
    : Predictor.None;
  const known =
    predictor === Predictor.None ||
    (predictor === Predictor.Horizontal && [8, 16, 32].includes(header.bitDepth)) ||
    (predictor === Predictor.FloatingPoint && floating);
  if (!known) throw unsupportedFeature(`predictor ${predictor} on ${header.bitDepth}-bit samples`);
  return predictor;
}

async function readSegmentSize({ directory, header }: Page): Promise<Size> {
  if (!directory.has(Tag.TileWidth)) {
    const rows = await directory.integer(Tag.RowsPerStrip, 0);
    return { width: header.width, height: Math.min(rows || Infinity, header.height) };
  }
  return {
    width: await directory.integer(Tag.TileWidth, 0),
    height: await directory.integer(Tag.TileLength, 0),
  };
}

/** Refuses whatever cannot be decoded, by name. */
export async function readStorage(page: Page, job: Job): Promise<Storage> {
  const { directory, header, compression, samples } = page;
  if (directory.has(Tag.DNGVersion)) throw cameraRaw();
  if (!Object.values<number>(Compression).includes(compression))
    throw unsupportedFeature(`${COMPRESSION_NAMES[compression] ?? `type ${compression}`} compression`);
  checkColours(page, await directory.integer(Tag.InkSet, CMYK_INKS));
  const format = await checkSamples(page);
  const floating = format === SampleFormat.Float;
  const planes = (await directory.integer(Tag.PlanarConfiguration, 1)) === SEPARATE_PLANES ? samples : 1;
  const step = samples / planes;
  const segment = await readSegmentSize(page);
  const rowBits = segment.width * step * header.bitDepth;
  const [across, down] = [Math.ceil(header.width / segment.width), Math.ceil(header.height / segment.height)];
  const count = across * down * planes;
  if (!(count >= 1 && count < Infinity) || (across > 1 && rowBits % 8 !== 0))
    throw corrupt(
      `The TIFF is ${header.width}x${header.height} in parts of ${segment.width}x${segment.height}.`,
    );
  const tilePixels = segment.width * segment.height;
  checkLimit(job.limits, 'maxPixels', tilePixels, `A tile of the TIFF has ${tilePixels} pixels`);

  const tiled = directory.has(Tag.TileOffsets);
  const readTable = async (tag: number): Promise<Float64Array> => {
    await job.reserve(Math.min(count, directory.byteLength(tag)) * 8, 'the places of strips or tiles');
    const table = await directory.numbers(tag, count);
    if (table.length === count && table.every(Number.isSafeInteger)) return table;
    throw corrupt(`The TIFF does not say where all of its ${count} strips or tiles are.`);
  };
  return {
    ...page,
    bits: header.bitDepth,
    floating,
    signed: format === SampleFormat.Signed,
    space: await spaceOf(page),
    predictor: await readPredictor(page, floating),
    lowBitFirst: (await directory.integer(Tag.FillOrder, 1)) === LOW_BIT_FIRST,
    planes,
    step,
    segment,
    rowBytes: Math.ceil(rowBits / 8),
    across,
    down,
    offsets: await readTable(tiled ? Tag.TileOffsets : Tag.StripOffsets),
    lengths:
      compression === Compression.None
        ? new Float64Array(0)
        : await readTable(tiled ? Tag.TileByteCounts : Tag.StripByteCounts),
  };
}
