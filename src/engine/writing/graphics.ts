import { MAX_COLOURS, Quantiser, type Palette, type Pixels } from '../../colour/palette/index.js';
import type { EncodeOptions } from '../../image/format.js';
import { rowBytes, type Shape } from '../../image/picture.js';
import { rasterBytes, type Raster } from '../../image/raster.js';
import { allocateStrip, byteRow, gatherStrips, rowAddress, stripBytes } from '../../image/strip.js';
import { withChannels } from '../../operations/steps/channels.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { WritableFormat } from '../catalog.js';
import { imageOfRasters } from '../opening/input-image.js';
import { stripsOfPass, type LastPass } from '../running/render.js';
import { chunksOf, encodeWithin, lengthOf, type EncodeTask, type Written } from './encode.js';

/** A palette serves if its mean squared error is under this (44 dB), which leaves no bands in a gradient. */
const MAX_PALETTE_ERROR = 2.6;

/** How many times larger than a smoother file one may be, and still be preferred. JPEG and thin chroma smudge. */
const WORTH = { exact: 1.25, overClean: 1.5, overSmudged: 2.5, fewColours: 3 };

/** Ringing shows on flat colour, so a graphic may lack only this share of what a photo lacks of a perfect score. */
const SHORTFALL = 0.55;

interface Entry {
  readonly format: WritableFormat;
  readonly chunks: Uint8Array[];
  readonly length: number;
}

/** The options of a photo, as they suit a graphic. */
function crisper(options: EncodeOptions): EncodeOptions {
  const { score } = options;
  return {
    subsampling: '444',
    ...options,
    ...(score !== undefined && { score: 100 - SHORTFALL * (100 - score) }),
  };
}

function passOver(raster: Raster, { image, pass }: LastPass): LastPass {
  const { width, height, channels, depth } = raster.shape;
  return {
    image: imageOfRasters([raster], image.header),
    pass: { ...pass, steps: [], output: { width, height, channels, depth } },
  };
}

/** The pixels in a palette's colours, unless that changes them too much. */
async function inPalette(
  workspace: Workspace,
  pixels: Pixels,
  shape: Shape,
  palette: Palette,
  task: EncodeTask,
): Promise<Raster | undefined> {
  const colours = new Uint32Array(palette.colours.slice().buffer);
  const data = new Uint8Array(rasterBytes(shape));
  const mapped = new Uint32Array(data.buffer);
  const indices = workspace.allocate(shape.width);
  let allowance = MAX_PALETTE_ERROR * 3 * shape.width * shape.height;
  for (let y = 0; y < shape.height && allowance >= 0; y++) {
    palette.mapRow(rowAddress(pixels, y), indices);
    for (let x = 0; x < shape.width; x++) mapped[y * shape.width + x] = colours[workspace.bytes[indices + x]];
    const [before, start] = [byteRow(workspace, shape, pixels, y), y * rowBytes(shape)];
    for (let at = 0; at < before.length; at++) {
      // What shows of a colour's error is in proportion to its alpha.
      const weight = at % 4 === 3 ? 1 : before[at | 3] / 255;
      allowance -= (weight * (before[at] - data[start + at])) ** 2;
    }
    await task.session.pause();
  }
  return allowance >= 0 ? { shape, data, delay: 0 } : undefined;
}

/** `exact` if the graphic has few enough colours for a palette, and else a version that has, if a faithful one exists. */
async function paletteVersion(task: EncodeTask): Promise<Raster | 'exact' | undefined> {
  const { image, pass, session } = task;
  const steps = withChannels(pass.output, 4);
  const pipeline = stripsOfPass(image, { ...pass, steps }, session, { layout: 'bytes' });
  const { shape } = pipeline;
  await session.reserve(rasterBytes(shape), 'a palette version of the graphic');
  const memory = pipeline.memory + stripBytes(shape, shape.height + 1) + Quantiser.memory(shape.width);
  const versions = session.inWorkspace(memory, async function* (workspace) {
    const pixels = { ...allocateStrip(workspace, shape, shape.height), width: shape.width };
    for await (const { strips } of pipeline.frames(workspace))
      await gatherStrips(workspace, shape, strips, pixels);
    const quantiser = new Quantiser(workspace, session, shape.width, 'full');
    if (await quantiser.exact(pixels, MAX_COLOURS)) yield 'exact' as const;
    else yield inPalette(workspace, pixels, shape, await quantiser.approximate(pixels, MAX_COLOURS, 0), task);
  });
  for await (const version of versions) return version;
  return undefined;
}

/**
 * Writes a chart, logo or screenshot in the best of three ways: exactly, in a palette, or in the lossy format
 * that a photo would get. Lossy coding smudges sharp edges, so it has to be much smaller to win.
 */
export async function writeGraphic(
  graphic: Raster,
  planned: EncodeTask,
  lossless: WritableFormat,
  taskFor: (format: WritableFormat, options: EncodeOptions) => EncodeTask,
): Promise<Written> {
  const whole = passOver(graphic, planned);
  async function enter(task: EncodeTask, last: LastPass, maxBytes = Infinity): Promise<Entry | undefined> {
    const chunks = await encodeWithin({ ...task, ...last }, maxBytes);
    return chunks && { format: task.format, chunks, length: lengthOf(chunks) };
  }
  const exactly = (colors?: number): EncodeTask => taskFor(lossless, { lossless: true, colors });

  async function lossyWithin(rival: Entry, fewColours: boolean): Promise<Entry | undefined> {
    const { format, context } = planned;
    if (!format.encoder.lossy) return undefined;
    const task = taskFor(format, crisper(context.options));
    const smudges =
      format.name === 'jpeg' || format.encoder.plan(whole.pass.output, task.context).subsampling?.x === 2;
    const worth = fewColours ? WORTH.fewColours : smudges ? WORTH.overSmudged : WORTH.overClean;
    return enter(task, whole, rival.length / worth);
  }

  const version = await paletteVersion({ ...planned, ...whole });
  const reduced = typeof version === 'object' ? passOver(version, planned) : undefined;
  const crisp = await enter(exactly(version && MAX_COLOURS), reduced ?? whole);
  if (!crisp) throw new Error('An encoding without a bound gave no file.');
  const best =
    (await lossyWithin(crisp, version === 'exact')) ??
    (reduced && (await enter(exactly(), whole, WORTH.exact * crisp.length))) ??
    crisp;
  return { format: best.format, body: chunksOf(best.chunks) };
}
