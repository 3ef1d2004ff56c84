import { ByteReader } from '../../image/byte-reader.js';
import { corrupt } from '../../image/errors.js';
import { sameSize } from '../../image/picture.js';
import type { Bands } from '../../image/planar.js';
import type { Workspace } from '../../workspace/workspace.js';
import { lengthAt } from '../media.js';
import type { DecodeRequest } from './codec.js';
import type { CodedImage, PlaneImage, PlaneInput } from './image.js';
import { rescaler, rescalerBytes } from './rescale.js';

/** Decodes the picture with this number. Its bands are at least as wide, and as tall in all, as a tile. */
export type PictureReader = (index: number) => Bands;

export interface PicturesPlan {
  readonly memory: number;
  start(workspace: Workspace): PictureReader;
}

function kindOf({ animated, pictures }: CodedImage, inter: boolean): DecodeRequest['kind'] {
  if (animated && inter && pictures.length > 1) return 'frames';
  return pictures.length > 1 ? 'tiles' : 'still';
}

/** Only the pictures whose numbers are `wanted` can be read, each once and in order. */
export function planPictures(
  { coding, media, job }: PlaneImage,
  input: PlaneInput,
  wanted: readonly number[],
  reduction: number,
): PicturesPlan {
  const { image, facts } = input;
  const { pictures, tile } = image;
  const longest = wanted.reduce((most, index) => Math.max(most, lengthAt(pictures[index])), 0);
  const plan = coding.codec.plan({ ...input.start, kind: kindOf(image, coding.inter), longest, reduction });
  const scales = coding.otherSizes === 'scaled';

  function start(workspace: Workspace): PictureReader {
    const decode = plan.start(workspace, job);
    const claims = new Map(wanted.map((index) => [index, media.claim(pictures[index])]));
    let rescale: ReturnType<typeof rescaler> | undefined;
    return async function* (index) {
      const picture = pictures[index];
      const data = new ByteReader(claims.get(index) ?? []);
      try {
        const decoded = await decode({ config: picture.config, length: lengthAt(picture), data });
        if (scales && !sameSize(decoded, tile))
          yield* (rescale ??= rescaler(workspace, facts, tile, job))(decoded);
        else if (decoded.width >= tile.width && decoded.height >= tile.height) yield* decoded.bands;
        else
          throw corrupt(
            `The ${coding.label} image has ${decoded.width}x${decoded.height} pixels, but its header says ${tile.width}x${tile.height}.`,
          );
      } finally {
        await data.close();
      }
    };
  }
  return { memory: plan.memory + (scales ? rescalerBytes(facts, tile) : 0), start };
}
