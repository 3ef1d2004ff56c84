import { unsupported } from '../../../image/errors.js';
import type { OpenImage } from '../../../image/format.js';
import type { Job } from '../../../image/job.js';
import { libraryAnimation, type Codec } from '../../../library-codecs/pixels.js';
import { upsamplingOf, type ImageMetadata } from './codestream.js';
import type { JxlImage } from './pixels.js';

// jxl-oxide's Gabor filter, which lossy frames go through, brightens a frame that is coded one row high.
// Such pictures go to libjxl, whose wrapper gives only one frame of sRGB bytes, with alpha as it is stored.

const LIBJXL: Codec = { label: 'JPEG XL', module: new URL('library.js', import.meta.url), bytesPerPixel: 64 };

/** Undefined for a picture that is left to jxl-oxide. */
export function openThin(head: ImageMetadata, image: JxlImage, job: Job): OpenImage | undefined {
  const { header: stored, lossy } = head;
  const { codestream, header, deep, premultiplied } = image;
  if (!lossy || stored.width === 1 || stored.height > upsamplingOf(codestream, head)) return undefined;
  if (header.frames !== 1 || deep || premultiplied) {
    if (stored.height > 1) return undefined;
    throw unsupported(
      'A lossy JPEG XL that is one row high is not supported if it is animated, HDR, linear or premultiplied. Save it losslessly.',
    );
  }
  const frames = [{ index: 0, delay: 0, input: codestream }];
  return {
    header: { ...header, colourTags: {}, metadata: { ...header.metadata, profile: undefined } },
    decoder: () =>
      libraryAnimation({ codec: LIBJXL, size: header, channels: header.channels }, () => frames, job),
  };
}
