import type { Job } from '../../image/job.js';
import { checkLimit } from '../../image/limits.js';
import { intersect, wholeOf, type Region, type Shape, type Size } from '../../image/picture.js';
import { rasterBytes, type Raster } from '../../image/raster.js';
import type { FrameFilter } from '../step.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { Gravity } from '../geometry/gravity.js';
import { regionFor } from '../two-images/composite.js';
import { modeNamed } from '../two-images/modes.js';
import { layOver, type Overlay } from '../two-images/overlay.js';
import type { Lettering, PaintRequest, TextLayout } from './lettering.js';

const LIBRARY = new URL('library.js', import.meta.url).href;

/** Enough for the typesetter and a font or two. It is given more on need. */
const LIBRARY_BYTES = 16 << 20;
/** Its canvas and layers, and the copies on the way here. */
const BYTES_PER_PIXEL = 24;

const PURPOSE = 'drawing the text';

export interface Placement {
  readonly gravity: Gravity;
  readonly x: number;
  readonly y: number;
  readonly angle: number;
  readonly opacity: number;
  readonly tile: boolean;
  /** Between tiles; by default, the size of the text. */
  readonly gap?: number;
}

/** The upright box around a turned one. */
function turned({ width, height }: Size, degrees: number): Size {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => Math.abs(of((degrees * Math.PI) / 180)));
  const whole = (length: number): number => Math.max(1, Math.ceil(length - 1e-6));
  return { width: whole(width * cos + height * sin), height: whole(width * sin + height * cos) };
}

const grown = ({ x, y, width, height }: Region, by: number): Region => ({
  x: x - by,
  y: y - by,
  width: width + 2 * by,
  height: height + 2 * by,
});

/** From RGBA bytes, to what the picture's rows are combined with. */
function asLayer(data: Uint8Array, size: Size, under: Shape): Raster {
  const shape: Shape = {
    width: size.width,
    height: size.height,
    channels: 4,
    depth: 8,
    layout: under.layout,
  };
  if (under.layout === 'bytes') return { shape, data, delay: 0 };
  return { shape, data: new Uint8Array(new Float32Array(data).map((level) => level / 255).buffer), delay: 0 };
}

async function paint(request: PaintRequest, under: Shape, job: Job): Promise<Raster> {
  const { canvas, layout } = request;
  const { width, height, bleed } = layout;
  checkLimit(job.limits, 'maxOutputPixels', width * height, `The text takes ${width}x${height} pixels`);
  // A glyph is drawn whole, with its outline and shadow, however little of it shows.
  const pixels = canvas.width * canvas.height + (2 * bleed) ** 2;
  await job.reserve(rasterBytes({ ...under, ...canvas, channels: 4 }), 'the text');
  const { data } = await job.isolate<{ data: Uint8Array }>({
    module: LIBRARY,
    name: 'paint',
    input: request,
    memory: LIBRARY_BYTES + BYTES_PER_PIXEL * pixels,
    purpose: PURPOSE,
  });
  return asLayer(data, request.canvas, under);
}

/** Lays the text out, which tells where it goes, and starts a stage that draws it on pictures of three or four channels. */
export async function startText(
  shape: Shape,
  style: Omit<Lettering, 'fonts'>,
  placement: Placement,
  workspace: Workspace,
  job: Job,
): Promise<FrameFilter> {
  const { gravity, x, y, angle, opacity, tile } = placement;
  const lettering = { ...style, fonts: job.fonts };
  const layout = await job.isolate<TextLayout>({
    module: LIBRARY,
    name: 'layOut',
    input: lettering,
    memory: LIBRARY_BYTES,
    purpose: PURPOSE,
  });
  if (!layout.complete) job.warn('not-drawn');

  const box = regionFor(turned(layout, angle), shape, gravity, x, y);
  const gap = Math.round(placement.gap ?? layout.size);
  const cell = { ...grown(box, gap >> 1), width: box.width + gap, height: box.height + gap };
  const region = tile ? cell : intersect(grown(box, layout.bleed), wholeOf(shape));
  if (!region) return (strips) => strips;

  const centre = { x: box.x - region.x + box.width / 2, y: box.y - region.y + box.height / 2 };
  const canvas = { width: region.width, height: region.height };
  const raster = await paint({ lettering, layout, angle, canvas, centre }, shape, job);
  const { blend, factors } = modeNamed('over');
  const overlay: Overlay = {
    image: { picture: raster.shape, render: async () => raster },
    steps: [],
    region,
    tile,
    prepare({ kernels }, { channels, layout: samples }) {
      const address = workspace.store(Float32Array.of(opacity, ...factors));
      return (above, below, width, to) =>
        kernels.compositeRow(above, below, width, channels, samples === 'float', blend, address, to);
    },
  };
  return layOver(shape, overlay)[0].build(shape, shape).start(workspace, job);
}
