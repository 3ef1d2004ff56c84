import { ScanlineError } from '../../image/errors.js';
import type { InterleavedDecoder, View } from '../../image/format.js';
import type { Job } from '../../image/job.js';
import { checkLimit, DEFAULT_LIMITS } from '../../image/limits.js';
import type { Shape, Size } from '../../image/picture.js';
import { rasterStrips } from '../../image/raster.js';
import { allocateStrip, stillFrame, stripBytes, type Strips } from '../../image/strip.js';
import { discard } from '../../library-codecs/discard.js';
import { scaleSize } from '../../operations/geometry/fit.js';
import type { Workspace } from '../../workspace/workspace.js';
import type {
  CleanRequest,
  DecodedPicture,
  Drawn,
  DrawRequest,
  Made,
  PictureUse,
  SourceRequest,
  WantedPicture,
} from './protocol.js';
import type { Drawing } from './source.js';

const LIBRARY = new URL('library.js', import.meta.url).href;

/** Enough for resvg and a font or two. An idle thread is charged for what it keeps, so more is given only on need. */
const LIBRARY_BYTES = 12 << 20;
/** Filters, masks and groups each take a layer of their own. */
const BYTES_PER_PIXEL = 32;
/** A picture is copied on its way to the library, which then keeps it for each place where it is drawn. */
const BYTES_PER_PICTURE_PIXEL = 28;
const BYTES_PER_PICTURE_PIXEL_AND_USE = 4;

/** The library samples a picture without filtering out its fine detail, so it gets little more than will show. */
const OVERSAMPLING = 1.5;
/** A drawing within a drawing gets at most this many times the pixels of the result. */
const MAX_DRAWING_SHARE = 16;

/** The record of one place where a picture is drawn. */
const BYTES_PER_USE = 256;

function sourceOf({ file, length }: Drawing, job: Job): SourceRequest {
  const { maxSvgBytes, maxSvgDepth } = job.limits;
  return { file, length, limits: { ...DEFAULT_LIMITS, maxSvgBytes, maxSvgDepth } };
}

function factorFor({ scale, width, height, fills }: PictureUse, natural: Size): number {
  if (!scale) return Infinity;
  const across = width === undefined ? [] : [width / natural.width];
  const down = height === undefined ? [] : [height / natural.height];
  if (fills && across.length + down.length === 2) return Math.max(scale.x * across[0], scale.y * down[0]);
  const fit = Math.min(...across, ...down);
  return Math.max(scale.x, scale.y) * (Number.isFinite(fit) ? fit : 1);
}

/** Undefined if it is no picture that we can read; a limit still ends the job. */
async function decodePicture(
  { file, uses }: WantedPicture,
  result: Size,
  job: Job,
): Promise<DecodedPicture | undefined> {
  let natural = result;
  function sizeFor(size: Size, vector: boolean): Size {
    natural = size;
    const wanted = OVERSAMPLING * uses.reduce((most, use) => Math.max(most, factorFor(use, size) || 0), 0);
    const most = Math.sqrt((MAX_DRAWING_SHARE * result.width * result.height) / (size.width * size.height));
    return scaleSize(size, Math.min(wanted, vector ? most : 1));
  }
  try {
    const { shape, data } = await job.decodeEmbedded(file, sizeFor);
    return { width: shape.width, height: shape.height, data, natural };
  } catch (error) {
    const unreadable = ['corrupt_image', 'unsupported_format', 'invalid_request', 'not_installed'];
    if (error instanceof ScanlineError && unreadable.includes(error.code)) return undefined;
    throw error;
  }
}

/** `memory` is what the drawing is likely to take without its pictures. */
async function draw(input: DrawRequest, memory: number, job: Job): Promise<Made> {
  const drawn = await job.isolate<Drawn>({
    module: LIBRARY,
    name: 'draw',
    input,
    memory,
    purpose: 'drawing the SVG',
    keepsData: true,
  });
  if ('data' in drawn) return drawn;
  const { length } = drawn.wanted;
  checkLimit(job.limits, 'maxFrames', length, `The SVG holds ${length} pictures`);
  const held = drawn.wanted.reduce(
    (sum, { file, uses }) => sum + file.length + BYTES_PER_USE * uses.length,
    0,
  );
  await job.reserve(held, 'the pictures within the SVG');
  const pictures: (DecodedPicture | undefined)[] = [];
  for (const wanted of drawn.wanted) {
    const picture = await decodePicture(wanted, input.size, job);
    const bytesPerPixel = BYTES_PER_PICTURE_PIXEL + BYTES_PER_PICTURE_PIXEL_AND_USE * wanted.uses.length;
    memory += picture ? bytesPerPixel * picture.width * picture.height : 0;
    checkLimit(
      job.limits,
      'maxJobMemory',
      memory,
      `The job needs ${memory} bytes of memory, for the pictures within the SVG`,
    );
    pictures.push(picture);
  }
  return draw({ ...input, pictures }, memory, job);
}

export function drawingDecoder(drawing: Drawing, view: View, job: Job): InterleavedDecoder {
  const size = { width: view.size.width, height: view.size.height };
  const shape: Shape = { ...size, channels: 4, depth: 8, layout: 'bytes' };
  async function* strips(workspace: Workspace): Strips {
    const input = { ...sourceOf(drawing, job), window: view.window, size, fonts: job.fonts };
    const memory = LIBRARY_BYTES + drawing.memory + BYTES_PER_PIXEL * size.width * size.height;
    const { data, complete } = await draw(input, memory, job);
    if (!complete) job.warn('not-drawn');
    for await (const strip of rasterStrips(
      workspace,
      { shape, data, delay: 0 },
      allocateStrip(workspace, shape),
    )) {
      workspace.kernels.unpremultiplyRows(strip.address, strip.stride, size.width, strip.rows);
      yield strip;
    }
    discard(data);
  }
  return {
    shape,
    memory: stripBytes(shape),
    frames: (workspace) => stillFrame(strips(workspace)),
  };
}

/** The drawing as an SVG that runs nothing and loads nothing. */
export async function cleanDrawing(drawing: Drawing, view: View | undefined, job: Job): Promise<Uint8Array> {
  const input: CleanRequest = { ...sourceOf(drawing, job), view };
  const { data, complete } = await job.isolate<Made>({
    module: LIBRARY,
    name: 'clean',
    input,
    memory: LIBRARY_BYTES + drawing.memory,
    purpose: 'cleaning the SVG',
    keepsData: true,
  });
  if (!complete) job.warn('not-drawn');
  return data;
}
