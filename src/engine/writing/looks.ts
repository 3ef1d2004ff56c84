import type { Detail } from '../../image/calibration.js';
import { onFirstUse } from '../../image/first-use.js';
import type {
  EncodeOptions,
  Encoder,
  Encoding,
  InterleavedEncoding,
  PlanarEncoding,
  WriteContext,
} from '../../image/format.js';
import { isGrey, type Picture, type Shape } from '../../image/picture.js';
import type { Bands, PlanarShape } from '../../image/planar.js';
import { strideFor, STRIP_ROWS, type Frame } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';

const loadMeasured = onFirstUse(() => import('./measured.js'));

/** So much of a picture is held to be measured: over 5 megapixels of 4:2:0, or 2 of RGBA. */
const MAX_HELD_BYTES = 8 << 20;
/** Or else this share of what the encoder takes: for one that holds the whole picture, that is all of it. */
const SHARE_OF_ENCODER = 1 / 16;

function heldRowBytes(picture: Picture, encoding: Encoding): number {
  const { width } = picture;
  if (encoding.layout !== 'planar') return strideFor(width * (encoding.channels ?? picture.channels));
  const { x, y } = encoding.subsampling;
  return strideFor(width) + (isGrey(picture) ? 0 : (2 * strideFor(Math.ceil(width / x))) / y);
}

function measured(picture: Picture, typical: Encoding, planAfter: (detail: Detail) => Encoding): Encoding {
  if (typical.layout === 'float') return typical;
  const rowBytes = heldRowBytes(picture, typical);
  const heldBytes = Math.max(MAX_HELD_BYTES, SHARE_OF_ENCODER * typical.memory);
  const rows = Math.min(picture.height, Math.ceil(heldBytes / rowBytes));
  const memory = typical.memory + (rows + STRIP_ROWS) * rowBytes;
  const planFor = (detail?: Detail): Encoding => (detail ? planAfter(detail) : typical);
  if (typical.layout === 'planar') {
    const measuring = { rows, planFor: (detail?: Detail) => planFor(detail) as PlanarEncoding };
    return {
      ...typical,
      memory,
      async *encode(bands: Bands, shape: PlanarShape, workspace: Workspace) {
        yield* (await loadMeasured()).encodeMeasuredBands(bands, shape, workspace, measuring);
      },
    };
  }
  const measuring = { rows, planFor: (detail?: Detail) => planFor(detail) as InterleavedEncoding };
  return {
    ...typical,
    memory,
    async *encode(frames: AsyncIterable<Frame>, shape: Shape, workspace: Workspace) {
      yield* (await loadMeasured()).encodeMeasuredFrames(frames, shape, workspace, measuring);
    },
  };
}

/**
 * Plans an encoding that suits the picture, at the quality that gives it the score that is wanted, if one is. An
 * animation gets that of a typical photo, as its first frame says little about the rest.
 */
export function planByLooks(encoder: Encoder, picture: Picture, context: WriteContext): Encoding {
  const { score, ...given } = context.options;
  const aimWith = (options: EncodeOptions): ReturnType<NonNullable<Encoder['looks']>> =>
    (score !== undefined && encoder.looks?.(score, options)) || {};
  const planWith = (options: EncodeOptions): Encoding => encoder.plan(picture, { ...context, options });
  const { qualityFor, ...aimed } = aimWith(given);
  const typical = planWith({ ...aimed, ...given });
  if (context.animation || !(encoder.adapt || (qualityFor && !given.lossless))) return typical;
  return measured(picture, typical, (detail) => {
    const adapted = { ...encoder.adapt?.(detail, { ...aimed, ...given }), ...given };
    const quality = aimWith(adapted).qualityFor?.(detail);
    return planWith({ ...aimed, ...(quality !== undefined && { quality }), ...adapted });
  });
}
