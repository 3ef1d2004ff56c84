import type { Chunks, WriteContext } from '../../image/format.js';
import { cannotApply } from '../../image/errors.js';
import type { Colour } from '../../image/picture.js';
import type { Workspace } from '../../workspace/workspace.js';
import { returnToSrgb } from '../../operations/colour/working-space.js';
import { fitSize } from '../../operations/geometry/fit.js';
import type { Step } from '../../operations/step.js';
import { withChannels } from '../../operations/steps/channels.js';
import { flattenOn } from '../../operations/steps/flatten.js';
import { resampleTo } from '../../operations/steps/geometry.js';
import type { WritableFormat } from '../catalog.js';
import { planBands } from '../planning/pipeline.js';
import { renderPass, stripsOfPass, type LastPass } from '../running/render.js';
import type { JobSession } from '../session.js';
import { imageOfRasters } from '../opening/input-image.js';
import { checkOutputPixels, largestPicture, type Pass } from '../planning/pass.js';
import { planByLooks } from './looks.js';

/** The highest quality that `maxbytes` tries when the query gives none. */
const BEST_QUALITY = 100;

/** Where a file may be oversized, nothing worse than this is made. */
const OVERSIZED_QUALITY = 10;

export interface Written {
  readonly format: WritableFormat;
  readonly body: Chunks;
}

export interface EncodeTask extends LastPass {
  readonly format: WritableFormat;
  readonly context: WriteContext;
  readonly background: Colour;
  readonly session: JobSession;
}

function extend(pass: Pass, steps: readonly Step[]): Pass {
  return { ...pass, steps: [...pass.steps, ...steps], output: steps.at(-1)?.output ?? pass.output };
}

/** Plans the last pass with the encoder behind it, and checks it against the limits. Nothing runs until it is read. */
function planEncoding({ image, pass, format: { encoder }, context, background, session }: EncodeTask): {
  memory: number;
  run: (workspace: Workspace) => Chunks;
} {
  checkOutputPixels(largestPicture(pass.steps, pass.output), 1, session.limits);
  const box = { width: encoder.maxSide ?? Infinity, height: encoder.maxSide ?? Infinity };
  const fitted = extend(pass, resampleTo(pass.output, fitSize(pass.output, box, 'inside', false)));
  const srgb = extend(fitted, returnToSrgb(fitted.output));
  const opaque = extend(srgb, encoder.alpha ? [] : flattenOn(srgb.output, background));
  const encoding = planByLooks(encoder, opaque.output, context);
  if (encoding.layout === 'planar') {
    const planes = planBands(image, opaque.steps, encoding, session, pass.unclamped);
    return {
      memory: planes.memory + encoding.memory,
      run: (workspace) => encoding.encode(planes.bands(workspace), planes.shape, workspace),
    };
  }
  const last = extend(opaque, withChannels(opaque.output, encoding.channels ?? opaque.output.channels));
  const { layout, subsampling } = encoding;
  const strips = stripsOfPass(image, last, session, { layout, subsampling });
  return {
    memory: strips.memory + encoding.memory,
    run: (workspace) => encoding.encode(strips.frames(workspace), strips.shape, workspace),
  };
}

export async function* chunksOf(chunks: readonly Uint8Array[]): Chunks {
  yield* chunks;
}

export const lengthOf = (chunks: readonly Uint8Array[]): number =>
  chunks.reduce((sum, { length }) => sum + length, 0);

export async function* encode(task: EncodeTask): Chunks {
  const { memory, run } = planEncoding(task);
  for await (const chunk of task.session.inWorkspace(memory, run)) {
    if (chunk.length > 0) yield chunk;
    await task.session.pause();
  }
}

/** The whole file, or nothing if it is longer than `maxBytes`. */
export async function encodeWithin(task: EncodeTask, maxBytes: number): Promise<Uint8Array[] | undefined> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of encode(task)) {
    length += chunk.length;
    if (length > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return chunks;
}

/** Searches for the highest quality, up to the query's, whose file has at most `maxBytes`. */
export async function* encodeToFit(task: EncodeTask, maxBytes: number, oversized = false): Chunks {
  const { session, context } = task;
  const { encoder } = task.format;
  const rasters = await renderPass(task.image, task.pass, session);
  const held = rasters.reduce((sum, { data }) => sum + data.length, 0);
  await session.reserve(2 * Math.min(maxBytes, held), 'the encodings that maxbytes compares');
  const rendered = {
    ...task,
    image: imageOfRasters(rasters, task.image.header),
    pass: { ...task.pass, steps: [] },
  };
  const adjustable = encoder.lossy === true && context.options.lossless !== true;
  const { score, ...options } = context.options;
  let best = adjustable && score === undefined ? undefined : await encodeWithin(rendered, maxBytes);
  if (best) return yield* best;
  for (
    let low = oversized ? OVERSIZED_QUALITY : 1, high = options.quality ?? BEST_QUALITY;
    adjustable && low <= high;
  ) {
    const quality = Math.ceil((low + high) / 2);
    const file = await encodeWithin(
      { ...rendered, context: { ...context, options: { ...options, quality } } },
      maxBytes,
    );
    if (file) [best, low] = [file, quality + 1];
    else high = quality - 1;
  }
  if (best) return yield* best;
  const smallest = { ...context, options: adjustable ? { ...options, quality: OVERSIZED_QUALITY } : options };
  if (oversized) return void (yield* encode({ ...rendered, context: smallest }));
  const remedy = adjustable
    ? 'even at the lowest quality. Ask for a smaller size'
    : 'and its format has no quality to lower. Ask for a lossy format';
  throw cannotApply(`The result does not fit in maxbytes=${maxBytes}, ${remedy}, or allow more bytes.`);
}
