import type { Job } from '../../image/job.js';
import { peakReserver } from '../../image/peak.js';
import { intersect, rowBytes, wholeOf, type Region, type Shape } from '../../image/picture.js';
import type { Raster } from '../../image/raster.js';
import { Workspace } from '../../workspace/workspace.js';
import { Network, type Output } from './network.js';
import { closeUpOf, MAX_VIEW_SIDE, mostPixels, viewsFor, type Search, type View } from './views.js';

/** From the eyebrows to the chin, in the picture's pixels. It may be fractional and reach outside. */
export interface Face extends Region {
  /** The model's confidence, up to 1. */
  readonly score: number;
}

/** A box that is less than `sure` gets a second look from close up. A `faint` one must then be sure; others, `likely`. */
const SCORES = { least: 0.15, faint: 0.4, likely: 0.6, sure: 0.75 };

/** The most second looks at a frame. */
const MAX_LOOKS = { quick: 3, thorough: 64 };

/** Boxes that share this much of the smaller one are one face. */
const SAME_FACE = 0.5;

/** The most samples of the picture along a side of a pixel of the network's input. */
const MAX_READS = 4;
const INPUT_PIXEL_BYTES = 16;

const reserveForFaces = peakReserver('finding faces');

const areaOf = ({ width, height }: Region): number => width * height;

function candidatesIn(view: View, boxes: Output, scores: Output): Face[] {
  const found: Face[] = [];
  const [spacing, minLogit] = [view.width / boxes.width, Math.log(SCORES.least / (1 - SCORES.least))];
  for (let cell = 0; cell < boxes.width * boxes.height; cell++) {
    const logit = scores.values[cell * scores.channels];
    if (logit < minLogit) continue;
    const [right, down, width, height] = boxes.values.subarray(cell * boxes.channels);
    if (!(width >= 1 && height >= 1)) continue;
    found.push({
      x: (view.x + ((cell % boxes.width) + 0.5) * spacing + right - width / 2) / view.scale,
      y: (view.y + (Math.floor(cell / boxes.width) + 0.5) * spacing + down - height / 2) / view.scale,
      width: width / view.scale,
      height: height / view.scale,
      score: 1 / (1 + Math.exp(-logit)),
    });
  }
  return found;
}

function isSameFace(one: Face, other: Face): boolean {
  const shared = intersect(one, other);
  return !!shared && areaOf(shared) >= SAME_FACE * Math.min(areaOf(one), areaOf(other));
}

/** Makes each face the mean of its candidates, with the best of their scores. The best face comes first. */
function merged(candidates: readonly Face[]): Face[] {
  const groups: Face[][] = [];
  for (const face of [...candidates].sort((a, b) => b.score - a.score)) {
    const group = groups.find(([best]) => isSameFace(best, face));
    if (group) group.push(face);
    else groups.push([face]);
  }
  return groups.map((group) => {
    const total = group.reduce((sum, { score }) => sum + score, 0);
    const mean = (key: keyof Region): number =>
      group.reduce((sum, face) => sum + face[key] * face.score, 0) / total;
    return { ...group[0], x: mean('x'), y: mean('y'), width: mean('width'), height: mean('height') };
  });
}

/** Finds upright faces in frames of one shape, in sRGB or grey. */
class FaceDetector {
  static bytesFor(shape: Shape, search: Search): number {
    return Network.bytesFor(mostPixels(viewsFor(shape, search)), MAX_VIEW_SIDE) + rowBytes(shape);
  }

  private readonly views: readonly View[];
  private readonly network: Network;
  private readonly row: number;

  constructor(
    private readonly workspace: Workspace,
    shape: Shape,
    private readonly search: Search,
  ) {
    this.views = viewsFor(shape, search);
    this.network = new Network(workspace, mostPixels(this.views), MAX_VIEW_SIDE);
    this.row = workspace.allocate(rowBytes(shape));
  }

  async find(frame: Raster, job: Job): Promise<Face[]> {
    const candidates: Face[] = [];
    for (const view of this.views) candidates.push(...(await this.lookAt(frame, view, job)));
    const faces: Face[] = [];
    let looks = MAX_LOOKS[this.search];
    for (const face of merged(candidates)) {
      const seen = face.score < SCORES.sure && looks-- > 0 ? await this.lookCloser(frame, face, job) : face;
      if (seen && seen.score >= (face.score < SCORES.faint ? SCORES.sure : SCORES.likely)) faces.push(seen);
    }
    return merged(faces);
  }

  private async lookCloser(frame: Raster, face: Face, job: Job): Promise<Face | undefined> {
    return merged(await this.lookAt(frame, closeUpOf(face), job)).find((other) => isSameFace(other, face));
  }

  private async lookAt(frame: Raster, view: View, job: Job): Promise<Face[]> {
    await this.load(frame, view, job);
    const { boxes, scores } = await this.network.run(view, job);
    return candidatesIn(view, boxes, scores).filter((face) => intersect(face, wholeOf(frame.shape)));
  }

  /** Scales a view of the frame into the network's input. Around the picture it is black. */
  private async load({ shape, data }: Raster, view: View, job: Job): Promise<void> {
    const { bytes, kernels } = this.workspace;
    const { input } = this.network;
    bytes.fill(0, input, input + areaOf(view) * INPUT_PIXEL_BYTES);
    const [width, height] = [Math.round(shape.width * view.scale), Math.round(shape.height * view.scale)];
    const shown = intersect(view, { x: 0, y: 0, width, height });
    if (!shown) return;
    const reads = Math.min(Math.max(Math.round(1 / view.scale), 1), MAX_READS);
    const step = 1 / (view.scale * reads);
    const placeOf = (pixel: number, read: number): number => pixel / view.scale + (read + 0.5) * step - 0.5;
    const [length, isFloat] = [rowBytes(shape), shape.layout === 'float'];
    const addRow = (y: number, weight: number, to: number): void => {
      const start = Math.min(Math.max(y, 0), shape.height - 1) * length;
      bytes.set(data.subarray(start, start + length), this.row);
      const share = weight / reads ** 2;
      kernels.netSampleRow(
        this.row,
        shape.width,
        shape.channels,
        isFloat,
        placeOf(shown.x, 0),
        step,
        reads,
        share,
        shown.width,
        to,
      );
    };
    for (let y = shown.y; y < shown.y + shown.height; y++) {
      const to = input + ((y - view.y) * view.width + shown.x - view.x) * INPUT_PIXEL_BYTES;
      for (let read = 0; read < reads; read++) {
        const place = placeOf(y, read);
        const above = Math.floor(place);
        addRow(above, 1 - (place - above), to);
        addRow(above + 1, place - above, to);
      }
      await job.pause();
    }
  }
}

/** The faces of each frame, found in a workspace of their own. */
export async function findFaces(frames: readonly Raster[], search: Search, job: Job): Promise<Face[][]> {
  const { shape } = frames[0];
  const memory = FaceDetector.bytesFor(shape, search);
  await reserveForFaces(job, memory);
  const workspace = Workspace.acquire(memory);
  try {
    const detector = new FaceDetector(workspace, shape, search);
    const found: Face[][] = [];
    for (const frame of frames) found.push(await detector.find(frame, job));
    return found;
  } finally {
    workspace.release();
  }
}
