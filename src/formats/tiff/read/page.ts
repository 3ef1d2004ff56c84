import { corrupt, unsupported, type ScanlineError } from '../../../image/errors.js';
import { createHeader, type Header } from '../../../image/header.js';
import { isOrientation } from '../../../image/orientation.js';
import type { ReadContext } from '../../../image/format.js';
import { RAW_REMEDY } from '../../lookalikes.js';
import type { Directory } from './directory.js';
import { Compression, ExtraSample, Photometric, Tag } from '../tags.js';

const MAX_SAMPLES = 64;
const REDUCED_RESOLUTION = 1;
const LAB: readonly number[] = [Photometric.CieLab, Photometric.IccLab, Photometric.ItuLab];
const RAW: readonly number[] = [Photometric.ColorFilterArray, Photometric.LinearRaw];
export const FAX: readonly number[] = [Compression.CcittRle, Compression.Group3, Compression.Group4];

/** What a page's samples mean. */
export interface Page {
  readonly directory: Directory;
  readonly header: Header;
  readonly compression: number;
  readonly photometric: number;
  /** In a pixel, with those that we ignore. */
  readonly samples: number;
  /** The samples that hold colour, which come first. */
  readonly colourSamples: number;
  readonly alpha?: { readonly sample: number; readonly associated: boolean };
}

export const cameraRaw = (): ScanlineError => unsupported(`The input is a camera raw file. ${RAW_REMEDY}`);

export const unsupportedFeature = (feature: string): ScanlineError =>
  unsupported(
    `The TIFF uses ${feature}, which is not supported. Save it as an RGB TIFF with LZW or ZIP, or as PNG.`,
  );

/** Most raw formats are TIFF files whose first page is a preview, with the sensor's data in a subdirectory. */
async function isCameraRaw(directory: Directory, photometric: number): Promise<boolean> {
  const preview = (await directory.integer(Tag.NewSubfileType, 0)) & REDUCED_RESOLUTION;
  return (
    RAW.includes(photometric) ||
    (directory.has(Tag.SubIFDs) && (preview !== 0 || !directory.has(Tag.ImageWidth)))
  );
}

async function findAlpha(directory: Directory, colours: number, samples: number): Promise<Page['alpha']> {
  if (samples <= colours) return undefined;
  if (!directory.has(Tag.ExtraSamples)) return { sample: colours, associated: false };
  // Extra samples of no stated meaning are saved selections and spot colours, not transparency.
  const kinds = await directory.numbers(Tag.ExtraSamples, samples - colours);
  const index = kinds.findIndex(
    (kind) => kind === ExtraSample.AssociatedAlpha || kind === ExtraSample.UnassociatedAlpha,
  );
  return index < 0
    ? undefined
    : { sample: colours + index, associated: kinds[index] === ExtraSample.AssociatedAlpha };
}

function colourSamplesOf(photometric: number, samples: number): number {
  if (photometric === Photometric.Separated) return 4;
  if (photometric === Photometric.Rgb || photometric === Photometric.YCbCr) return 3;
  return LAB.includes(photometric) && samples >= 3 ? 3 : 1;
}

export async function readPage(directory: Directory, onSize?: ReadContext['onSize']): Promise<Page> {
  const compression = await directory.integer(Tag.Compression, Compression.None);
  const samples = await directory.integer(Tag.SamplesPerPixel, 1);
  if (samples < 1 || samples > MAX_SAMPLES) throw corrupt(`The TIFF claims ${samples} samples in a pixel.`);
  const grey = FAX.includes(compression) ? Photometric.WhiteIsZero : Photometric.BlackIsZero;
  const photometric = await directory.integer(
    Tag.PhotometricInterpretation,
    samples < 3 ? grey : Photometric.Rgb,
  );
  if (!directory.has(Tag.DNGVersion) && (await isCameraRaw(directory, photometric))) throw cameraRaw();
  const colourSamples = colourSamplesOf(photometric, samples);
  const alpha = await findAlpha(directory, colourSamples, samples);
  const orientation = await directory.integer(Tag.Orientation, 1);
  const header = createHeader({
    width: await directory.integer(Tag.ImageWidth, 0),
    height: await directory.integer(Tag.ImageLength, 0),
    orientation: isOrientation(orientation) ? orientation : 1,
    channels: (photometric === Photometric.Palette ? 3 : colourSamples) + (alpha ? 1 : 0),
    alpha: alpha !== undefined,
    icc: directory.has(Tag.ICCProfile),
  });
  if (photometric === Photometric.Separated) header.colorSpace = 'cmyk';
  if (LAB.includes(photometric)) header.colorSpace = 'lab';
  onSize?.(header);
  header.bitDepth = await directory.integer(Tag.BitsPerSample, samples === 1 ? 1 : 8);
  if (photometric === Photometric.Palette) header.paletteSize = 2 ** header.bitDepth;
  return { directory, header, compression, photometric, samples, colourSamples, alpha };
}
