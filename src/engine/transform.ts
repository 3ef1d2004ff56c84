import type { ByteSource } from '../image/byte-reader.js';
import type { Chunks, Format } from '../image/format.js';
import type { Warning } from '../image/job.js';
import { suggestingLenient } from '../image/lenient.js';
import type { Size } from '../image/picture.js';
import type { Host } from './host.js';
import { withColour } from './opening/colour.js';
import { countFrames } from './opening/frame-count.js';
import { openInputImage, selectFrames, type Assembler, type InputImage } from './opening/input-image.js';
import { readLateMetadata, warningOfUnread } from './opening/late-metadata.js';
import { OriginalFile } from './opening/original-file.js';
import { openNamedImages } from './opening/second-image.js';
import { largestPicture, planFirstPass, type Pass } from './planning/pass.js';
import { planTimedOutput } from './planning/timing.js';
import type { Recipe } from './recipe.js';
import { runToLastPass } from './running/render.js';
import { JobSession } from './session.js';
import { writeResult } from './writing/result.js';

export interface TransformRequest {
  readonly recipe: Recipe;
  readonly input: ByteSource | Assembler;
  /** For `format=auto`: the names of the formats that the client takes, best first. */
  readonly accepted?: readonly string[];
  /** The caller wants output while the input is still arriving, so nothing optional may hold it back. */
  readonly duplex?: boolean;
}

export interface TransformResult extends Size {
  readonly format: Format;
  /** Pulling it does the work, and can still fail. Read it to the end or stop its iteration. */
  readonly body: Chunks;
  /** Complete only once the body is. */
  readonly warnings: ReadonlySet<Warning>;
}

function openInput({ input, recipe, duplex }: TransformRequest, session: JobSession): Promise<InputImage> {
  if (typeof input === 'function') return input(session, recipe.profile);
  const { frames, lenient, metadata } = recipe;
  return openInputImage(session.read(input), session, {
    firstFrame: frames?.first,
    lenient,
    keepsMetadata: metadata !== 'strip',
    duplex,
  });
}

const changesPixels = (image: InputImage, { steps, next }: Pass): boolean =>
  steps.length > 0 || !!next || !!image.toSrgb;

async function* closingAfter(chunks: Chunks, session: JobSession): Chunks {
  try {
    yield* chunks;
  } catch (error) {
    throw suggestingLenient(error);
  } finally {
    session.close();
  }
}

/** Reads the header and plans. The pixels flow as the result's body is read, unless the format depends on them. */
export async function runTransform(request: TransformRequest, host: Host = {}): Promise<TransformResult> {
  const { recipe, input, accepted = [], duplex = false } = request;
  const session = new JobSession(host);
  const original = typeof input === 'function' ? undefined : new OriginalFile(input);
  try {
    if (typeof recipe.format === 'object' && recipe.format.rebuilt) {
      const { rebuildAs } = await import('./writing/rebuild.js');
      const { body, ...size } = await rebuildAs(recipe.format, input, recipe, session);
      return {
        ...size,
        format: recipe.format,
        body: closingAfter(body, session),
        warnings: session.warnings,
      };
    }
    const opened = await openInput({ ...request, input: original ?? input }, session);
    const namedImage = await openNamedImages(recipe, session);
    const output = planTimedOutput({ recipe, accepted, image: opened, namedImage, duplex }, session);
    const coloured = await withColour(opened, session, output.keptProfiles, recipe.profile);
    const first = planFirstPass(coloured, recipe, output.context);
    if (!output.ofOriginal || changesPixels(coloured, first)) original?.drop();
    const largest = largestPicture(first.steps, first.output);
    const readAhead = async (): Promise<InputImage> => {
      const wanted = { range: output.frames, largest, mayReadAhead: !duplex };
      const checked = await countFrames(coloured, wanted, session);
      if (recipe.metadata !== 'strip' && !duplex) await readLateMetadata(coloured, session);
      return checked;
    };
    const counted = await (original ? original.chargedDuring(session, readAhead) : readAhead());
    const image = selectFrames(counted, output.frames, session);
    const last = await runToLastPass(image, first, output.context, session);
    const { format, body } = await writeResult({ recipe, output, input: coloured, last, original }, session);
    const { width, height } = last.pass.output;
    const chunks = recipe.metadata === 'keep' ? warningOfUnread(body, opened.header, session) : body;
    return { format, width, height, body: closingAfter(chunks, session), warnings: session.warnings };
  } catch (error) {
    session.close();
    throw suggestingLenient(error);
  }
}
