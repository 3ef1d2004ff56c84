import type { Chunks, Format } from '../image/format.js';
import type { ByteSource } from '../image/byte-reader.js';
import type { Warning } from '../image/job.js';
import { hasAlpha, TRANSPARENT, WHITE, type Size } from '../image/picture.js';
import type { PlanContext, SecondImage } from '../operations/operation.js';
import { orientBy } from '../operations/steps/geometry.js';
import { withColour } from './colour.js';
import { encode, encodeToFit, type EncodeTask } from './encode.js';
import type { Host } from './host.js';
import { outputMetadata } from './metadata.js';
import { chooseFormat, takesEasily } from './output-format.js';
import type { Recipe } from './recipe.js';
import { renderPass } from './render.js';
import { openSecondImage } from './second-image.js';
import { JobSession } from './session.js';
import { openSource, pictureOf, rasterSource, selectFrames, type Source } from './source.js';
import { planPass, type Pass } from './steps.js';

/** Makes the input out of several others, as a grid or an animation does. */
export type Assembler = (session: JobSession) => Promise<Source & { readonly format?: Format }>;

export interface TransformRequest {
  readonly recipe: Recipe;
  readonly input: ByteSource | Assembler;
  /** For `format=auto`: the names of the formats that the client takes, best first. */
  readonly accepted?: readonly string[];
}

export interface TransformResult extends Size {
  readonly format: Format;
  /** Pulling it does the work, and can still fail. Read it to the end or stop its iteration. */
  readonly body: Chunks;
  /** Complete only once the body is. */
  readonly warnings: ReadonlySet<Warning>;
}

async function lookUpImages(recipe: Recipe, session: JobSession): Promise<PlanContext['image']> {
  const images = new Map<string, SecondImage>();
  for (const name of recipe.inputs) {
    if (name !== recipe.options.audio) images.set(name, await openSecondImage(name, session));
  }
  return (name) => {
    const image = images.get(name);
    if (image) return image;
    throw new Error(`The input ${name} was not declared with imageArgument().`);
  };
}

/** Runs every pass that ends in a look at the pixels, and gives the last one unrun. */
async function lastPass(
  first: Source,
  recipe: Recipe,
  context: PlanContext,
  session: JobSession,
): Promise<{ source: Source; pass: Pass }> {
  let source = first;
  const picture = pictureOf(source);
  let pass = planPass(
    picture,
    orientBy(picture, recipe.orient ? source.header.orientation : 1),
    recipe.operations,
    context,
  );
  while (pass.next) {
    const rasters = await renderPass(source, pass, session);
    const decided = await pass.next.measure.decide(rasters, session);
    const next = planPass(pass.output, decided, pass.next.calls, context);
    source = rasterSource(rasters, source.header);
    pass = { ...next, unclamped: next.unclamped || pass.unclamped };
  }
  return { source, pass };
}

async function* closingAfter(chunks: Chunks, session: JobSession): Chunks {
  try {
    yield* chunks;
  } finally {
    session.close();
  }
}

async function start(
  { recipe, input, accepted = [] }: TransformRequest,
  session: JobSession,
): Promise<TransformResult> {
  const { first = 0, last = Infinity } = recipe.frames ?? {};
  const opened =
    typeof input === 'function'
      ? await input(session)
      : await openSource(session.read(input), session, { firstFrame: first, lenient: recipe.lenient });
  const { header } = opened;
  const several = last > first && (header.animated || (recipe.frames !== undefined && header.frames !== 1));
  const choice = { catalog: session.catalog, wanted: recipe.format, accepted, input: opened.format };

  // Operations need to know the background, so the format is chosen first from the input, then from the result.
  const likely = chooseFormat(choice, header.alpha, several).encoder;
  const animated = several && likely.animation;
  const coloured = await withColour(opened, session, recipe.metadata === 'keep' ? likely.profiles : []);
  const context: PlanContext = {
    background: recipe.background ?? (likely.alpha ? TRANSPARENT : WHITE),
    vector: header.vector === true,
    image: await lookUpImages(recipe, session),
  };
  const selected = selectFrames(coloured, { first, last: animated ? last : first }, session);
  const { source, pass } = await lastPass(selected, recipe, context, session);

  const animation = animated ? { loop: header.loop ?? 0 } : undefined;
  const metadata = outputMetadata(header, recipe, pass.output, coloured.keptProfile);
  const writing = { job: session, options: recipe.options, metadata, animation, source: header };
  const format = chooseFormat(choice, hasAlpha(pass.output), animated, (candidate) =>
    takesEasily(candidate, pass.output, writing),
  );
  const { encoder } = format;
  const options = { ...(recipe.format ? {} : encoder.inherit?.(header)), ...recipe.options };
  const task: EncodeTask = {
    source,
    pass,
    encoder,
    context: { ...writing, options },
    background: context.background,
    session,
  };
  const body = recipe.maxBytes === undefined ? encode(task) : encodeToFit(task, recipe.maxBytes);
  return {
    format,
    width: pass.output.width,
    height: pass.output.height,
    body: closingAfter(body, session),
    warnings: session.warnings,
  };
}

/** Reads the header and plans. The pixels flow as the result's body is read. */
export async function runTransform(request: TransformRequest, host: Host = {}): Promise<TransformResult> {
  const session = new JobSession(host);
  try {
    return await start(request, session);
  } catch (error) {
    session.close();
    throw error;
  }
}
