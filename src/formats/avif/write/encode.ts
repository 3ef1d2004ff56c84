// Feeds a picture to our own AV1 encoder, as it comes.
import type { Metadata } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import { hasAlpha, type Shape, type Size } from '../../../image/picture.js';
import type { Bands, PlanarShape } from '../../../image/planar.js';
import { copyRows, rowAddress, sliceRows, strideFor, type Strip, type Strips } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { FrameEncoder } from './av1/frame.js';
import { historyBytesFor } from './av1/history.js';
import { settingsFor, type FrameRequest } from './av1/settings.js';
import { avifFile, colourCodesFor, type CodedFrame } from './container.js';

const PIECES_IN_CHUNK = 64;

export interface AvifRequest extends Omit<FrameRequest, keyof Size> {
  readonly metadata: Metadata;
  readonly job: Job;
}

async function startFrame(
  { width, height }: Size,
  request: AvifRequest,
  workspace: Workspace,
  cover?: FrameEncoder,
): Promise<FrameEncoder> {
  const settings = settingsFor({ ...request, width, height }, workspace.kernels);
  // No plan counts it, since only the picture shows whether it is needed. A workspace has that much to spare.
  if (settings.drawn) await request.job.reserve(historyBytesFor(settings), 'the rows that AVIF copies from');
  return new FrameEncoder(settings, workspace, request.job, cover);
}

/** The file comes in many small pieces, and each chunk costs a message between threads. */
function* fileOf(
  picture: FrameEncoder,
  alpha: FrameEncoder | undefined,
  metadata: Metadata,
): Iterable<Uint8Array> {
  const format = picture.settings;
  const coded: CodedFrame = { format, obus: picture.finish(colourCodesFor(format, metadata)) };
  const pieces = avifFile(coded, alpha && { format: alpha.settings, obus: alpha.finish() }, metadata);
  for (let first = 0; first < pieces.length; first += PIECES_IN_CHUNK)
    yield Buffer.concat(pieces.slice(first, first + PIECES_IN_CHUNK));
}

function halveStrip({ kernels }: Workspace, from: Strip, to: Strip, width: number): void {
  for (let row = 0; row < from.rows; row += 2)
    kernels.halveRows(
      rowAddress(from, row),
      rowAddress(from, Math.min(row + 1, from.rows - 1)),
      width,
      rowAddress(to, row / 2),
    );
}

/** For 4:2:0, chroma may come at full size. */
export async function encodePlanes(
  bands: Bands,
  shape: PlanarShape,
  request: AvifRequest,
  workspace: Workspace,
): Promise<Iterable<Uint8Array>> {
  const encoder = await startFrame(shape, request, workspace);
  let filled = 0;
  for await (const band of bands) {
    for (let taken = 0; taken < band[0].rows;) {
      const rows = Math.min(band[0].rows - taken, encoder.rowsWanted - filled);
      encoder.planes.forEach((plane, index) => {
        const count = Math.ceil(rows / 2 ** plane.shift);
        const to = sliceRows(plane, filled >> plane.shift, count);
        if (shape.planes[index].stepY < 2 ** plane.shift)
          halveStrip(workspace, sliceRows(band[index], taken, rows), to, shape.width);
        else copyRows(workspace, sliceRows(band[index], taken >> plane.shift, count), to, plane.width);
      });
      taken += rows;
      filled = (filled + rows) % encoder.rowsWanted;
      if (filled === 0) await encoder.encodeRow();
    }
  }
  return fileOf(encoder, undefined, request.metadata);
}

/** Gives a function that puts a row of RGB into the encoder's planes. */
function rgbSplitter(encoder: FrameEncoder, workspace: Workspace): (rgb: number, row: number) => void {
  const { kernels } = workspace;
  const [luma, ...chroma] = encoder.planes;
  const { width } = luma;
  const { kind, lossless } = encoder.settings;
  if (kind === '444') {
    const split = lossless ? kernels.av1SplitGbr : kernels.splitToYcbcr;
    return (rgb, row) =>
      split(rgb, width, rowAddress(luma, row), rowAddress(chroma[0], row), rowAddress(chroma[1], row));
  }
  const { shift } = chroma[0];
  const stride = strideFor(width);
  const pairs = chroma.map(() => ({ address: workspace.allocate(2 * stride), stride, rows: 2 }));
  return (rgb, row) => {
    const [cb, cr] = pairs.map((pair) => rowAddress(pair, row & shift));
    kernels.splitToYcbcr(rgb, width, rowAddress(luma, row), cb, cr);
    if ((row & shift) < shift && row + 1 < encoder.rowsWanted) return;
    kernels.halveRows(pairs[0].address, cb, width, rowAddress(chroma[0], row >> shift));
    kernels.halveRows(pairs[1].address, cr, width, rowAddress(chroma[1], row >> shift));
  };
}

/** Alpha that turns out to be opaque all over is left out. */
export async function encodePixels(
  strips: Strips,
  shape: Shape,
  request: AvifRequest,
  workspace: Workspace,
): Promise<Iterable<Uint8Array>> {
  const { kernels } = workspace;
  const { width, channels } = shape;
  const alpha = hasAlpha(shape)
    ? await startFrame(shape, { ...request, kind: 'alpha' }, workspace)
    : undefined;
  const picture = await startFrame(shape, request, workspace, request.lossless ? undefined : alpha);
  const putColour =
    channels < 3
      ? (grey: number, row: number): void =>
          kernels.copyRows(grey, 0, rowAddress(picture.planes[0], row), 0, width, 1)
      : rgbSplitter(picture, workspace);
  const colour = workspace.allocate(3 * width);
  let opaque = true;
  let filled = 0;
  for await (const strip of strips) {
    for (let row = 0; row < strip.rows; row++) {
      const pixels = rowAddress(strip, row);
      if (
        alpha &&
        !kernels.av1SplitAlpha(pixels, channels, width, colour, rowAddress(alpha.planes[0], filled))
      )
        opaque = false;
      putColour(alpha ? colour : pixels, filled);
      filled = (filled + 1) % picture.rowsWanted;
      if (filled > 0) continue;
      await picture.encodeRow();
      await alpha?.encodeRow();
    }
  }
  return fileOf(picture, opaque ? undefined : alpha, request.metadata);
}
