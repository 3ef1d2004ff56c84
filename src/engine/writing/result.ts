import { onFirstUse } from '../../image/first-use.js';
import type { Chunks, EncodeOptions, WriteContext } from '../../image/format.js';
import type { Metadata } from '../../image/header.js';
import type { WritableFormat } from '../catalog.js';
import type { KeptProfile } from '../opening/colour.js';
import type { InputImage } from '../opening/input-image.js';
import type { OriginalFile } from '../opening/original-file.js';
import type { OutputPlan } from '../planning/output.js';
import type { Recipe } from '../recipe.js';
import type { LastPass } from '../running/render.js';
import type { JobSession } from '../session.js';
import { encode, encodeToFit, type EncodeTask, type Written } from './encode.js';
import { outputMetadata } from './metadata.js';

const loadLook = onFirstUse(() => import('../running/look.js'));
const loadGraphics = onFirstUse(() => import('./graphics.js'));
const loadNeverLarger = onFirstUse(() => import('./never-larger.js'));

export interface ResultTask {
  readonly recipe: Recipe;
  readonly output: OutputPlan;
  /** The request's input, which the last pass may no longer start from. */
  readonly input: InputImage & { readonly keptProfile?: KeptProfile };
  readonly last: LastPass;
  /** Its bytes, unless the input was made of several. */
  readonly original?: OriginalFile;
}

function blendingIn({ pass: { steps } }: LastPass): WriteContext['blended'] {
  if (!steps.some((step) => step.kind === 'resample' && step.filter.support > 0)) return undefined;
  return steps.every(({ kind }) => ['crop', 'orient', 'resample'].includes(kind)) ? 'only' : 'among-others';
}

/** Carries out the output's plan. Nothing runs until the body is read, unless the format depends on the outcome. */
export async function writeResult(
  { recipe, output, input, last, original }: ResultTask,
  session: JobSession,
): Promise<Written> {
  const { animation, ofOriginal, forGraphics, forCartoons } = output;
  const { background } = output.context;
  const { maxBytes } = recipe;
  const blended = blendingIn(last);
  const metadataFor = (format: WritableFormat): Metadata =>
    outputMetadata({ recipe, input, last }, format, session);
  const taskFor = (format: WritableFormat, options: EncodeOptions): EncodeTask => {
    const context = {
      job: session,
      options,
      metadata: metadataFor(format),
      animation,
      source: input.header,
      blended,
    };
    return {
      image: last.image,
      pass: last.pass,
      earlier: last.earlier,
      format,
      context,
      background,
      session,
    };
  };

  async function encoded(): Promise<Written> {
    const { format } = output;
    const task = taskFor(format, output.options);
    if (maxBytes !== undefined) return { format, body: encodeToFit(task, maxBytes, recipe.oversized) };
    if (forCartoons)
      return (await import('./animations.js')).writeSmallerAnimation(task, taskFor(forCartoons, {}));
    if (!forGraphics) return { format, body: encode(task) };
    const seen = await (await loadLook()).lookAt(last, session);
    if ('photo' in seen) return { format, body: encode({ ...task, ...seen.photo }) };
    return (await loadGraphics()).writeGraphic(seen.graphic, task, forGraphics, taskFor);
  }

  const written = await encoded();
  if (!original?.isKept || !ofOriginal) return written;
  const { smallerOf } = await loadNeverLarger();
  const compare = (): Promise<Written> =>
    smallerOf(
      written,
      { file: original, format: ofOriginal, header: input.header, metadata: () => metadataFor(ofOriginal) },
      session,
    );
  async function* smaller(): Chunks {
    yield* (await compare()).body;
  }
  return written.format === ofOriginal ? { ...written, body: smaller() } : compare();
}
