import type { ByteSource } from '../image/byte-reader.js';
import type { Chunks, Format } from '../image/format.js';
import type { Warning } from '../image/job.js';
import type { Size } from '../image/picture.js';
import type { Host } from './host.js';
import { withColour } from './opening/colour.js';
import { openInputImage, selectFrames, type Assembler, type InputImage } from './opening/input-image.js';
import { openNamedImages } from './opening/second-image.js';
import { planOutput } from './planning/output.js';
import { planFirstPass } from './planning/pass.js';
import type { Recipe } from './recipe.js';
import { runToLastPass } from './running/render.js';
import { JobSession } from './session.js';
import { encodeResult } from './writing/encode.js';
import { outputMetadata } from './writing/metadata.js';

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

function openInput({ recipe, input }: TransformRequest, session: JobSession): Promise<InputImage> {
  if (typeof input === 'function') return input(session);
  const { frames, lenient } = recipe;
  return openInputImage(session.read(input), session, {
    firstFrame: frames?.first,
    lenient,
    keepsMetadata: recipe.metadata !== 'strip',
  });
}

async function* closingAfter(chunks: Chunks, session: JobSession): Chunks {
  try {
    yield* chunks;
  } finally {
    session.close();
  }
}

/** Reads the header and plans. The pixels flow as the result's body is read. */
export async function runTransform(request: TransformRequest, host: Host = {}): Promise<TransformResult> {
  const { recipe, accepted = [] } = request;
  const session = new JobSession(host);
  try {
    const opened = await openInput(request, session);
    const namedImage = await openNamedImages(recipe, session);
    const output = planOutput({ recipe, accepted, image: opened, namedImage }, session);
    const coloured = await withColour(opened, session, output.keptProfiles, recipe.profile);
    const image = selectFrames(coloured, output.frames, session);
    const context = {
      background: output.background,
      vector: image.header.vector === true,
      exactSize: image.header.exactSize,
      image: namedImage,
    };
    const last = await runToLastPass(image, planFirstPass(image, recipe, context), context, session);
    const metadata = outputMetadata(image.header, recipe, last.pass.output, coloured.keptProfile, {
      format: image.format,
      encoder: output.format.encoder,
      job: session,
    });
    const body = encodeResult(last, output, metadata, image.header, session);
    const { width, height } = last.pass.output;
    return {
      format: output.format,
      width,
      height,
      body: closingAfter(body, session),
      warnings: session.warnings,
    };
  } catch (error) {
    session.close();
    throw error;
  }
}
