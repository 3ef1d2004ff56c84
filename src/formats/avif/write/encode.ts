// Feeds a picture to our own AV1 encoder, as it comes.
import type { Metadata } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import type { Shape, Size } from '../../../image/picture.js';
import type { Bands } from '../../../image/planar.js';
import { copyRows, rowAddress, sliceRows, strideFor, type Strips } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { FrameEncoder } from './av1/frame.js';
import { settingsFor, type FrameKind } from './av1/settings.js';
import { avifFile, colourCodesFor, type CodedFrame } from './container.js';

const PIECES_IN_CHUNK = 64;

export interface AvifRequest {
  readonly kind: FrameKind;
  /** From 1 to 100, with any fraction. */
  readonly quality: number;
  readonly effort: number;
  readonly metadata: Metadata;
  readonly job: Job;
}

function startFrame(
  { width, height }: Size,
  request: AvifRequest,
  workspace: Workspace,
  alpha?: FrameEncoder,
): FrameEncoder {
  const { kind, quality, effort, job } = request;
  return new FrameEncoder(
    settingsFor({ kind, width, height }, quality, effort, workspace.kernels),
    workspace,
    job,
    alpha,
  );
}

/** The file comes in many small pieces, and each chunk costs a message between threads. */
function* fileOf(
  picture: FrameEncoder,
  alpha: FrameEncoder | undefined,
  metadata: Metadata,
): Iterable<Uint8Array> {
  const coded: CodedFrame = { format: picture.settings, obus: picture.finish(colourCodesFor(metadata)) };
  const pieces = avifFile(coded, alpha && { format: alpha.settings, obus: alpha.finish() }, metadata);
  for (let first = 0; first < pieces.length; first += PIECES_IN_CHUNK)
    yield Buffer.concat(pieces.slice(first, first + PIECES_IN_CHUNK));
}

export async function encodePlanes(
  bands: Bands,
  size: Size,
  request: AvifRequest,
  workspace: Workspace,
): Promise<Iterable<Uint8Array>> {
  const encoder = startFrame(size, request, workspace);
  let filled = 0;
  for await (const band of bands) {
    for (let taken = 0; taken < band[0].rows;) {
      const rows = Math.min(band[0].rows - taken, encoder.rowsWanted - filled);
      encoder.planes.forEach((plane, index) => {
        const count = Math.ceil(rows / 2 ** plane.shift);
        const from = sliceRows(band[index], taken >> plane.shift, count);
        copyRows(workspace, from, sliceRows(plane, filled >> plane.shift, count), plane.width);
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
  const halved = encoder.settings.kind === '420';
  const stride = strideFor(width);
  const pairs = chroma.map(() => ({ address: workspace.allocate(2 * stride), stride, rows: 2 }));
  return (rgb, row) => {
    const [cb, cr] = halved
      ? pairs.map((pair) => rowAddress(pair, row & 1))
      : chroma.map((plane) => rowAddress(plane, row));
    kernels.splitToYcbcr(rgb, width, rowAddress(luma, row), cb, cr);
    if (!halved || (row % 2 === 0 && row + 1 < encoder.rowsWanted)) return;
    kernels.halveRows(pairs[0].address, cb, width, rowAddress(chroma[0], row >> 1));
    kernels.halveRows(pairs[1].address, cr, width, rowAddress(chroma[1], row >> 1));
  };
}

/** Alpha that turns out to be opaque all over is left out. */
export async function encodeWithAlpha(
  strips: Strips,
  shape: Shape,
  request: AvifRequest,
  workspace: Workspace,
): Promise<Iterable<Uint8Array>> {
  const { width, channels } = shape;
  const alpha = startFrame(shape, { ...request, kind: 'alpha' }, workspace);
  const picture = startFrame(shape, request, workspace, alpha);
  const splitRgb = channels === 4 ? rgbSplitter(picture, workspace) : undefined;
  const rgb = workspace.allocate(3 * width);
  let opaque = true;
  let filled = 0;
  for await (const strip of strips) {
    for (let row = 0; row < strip.rows; row++) {
      const colour = splitRgb ? rgb : rowAddress(picture.planes[0], filled);
      const alphaRow = rowAddress(alpha.planes[0], filled);
      if (!workspace.kernels.av1SplitAlpha(rowAddress(strip, row), channels, width, colour, alphaRow))
        opaque = false;
      splitRgb?.(rgb, filled);
      filled = (filled + 1) % picture.rowsWanted;
      if (filled > 0) continue;
      await picture.encodeRow();
      await alpha.encodeRow();
    }
  }
  return fileOf(picture, opaque ? undefined : alpha, request.metadata);
}
