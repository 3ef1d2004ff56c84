import type { ByteSource } from '../../image/byte-reader.js';
import { cannotApply } from '../../image/errors.js';
import type { Chunks, Format, View } from '../../image/format.js';
import type { Header } from '../../image/header.js';
import { TRANSPARENT, wholeOf, type Size } from '../../image/picture.js';
import { resize } from '../../operations/geometry/resize.js';
import type { PlanContext } from '../../operations/operation.js';
import { openFile, type Assembler } from '../opening/input-image.js';
import { planPass } from '../planning/pass.js';
import type { Recipe } from '../recipe.js';
import type { JobSession } from '../session.js';

const REMEDY = 'Ask for png or another format.';

/** The one resize that the recipe asks for, if any. */
function viewOf(header: Header, { operations }: Recipe, { name }: Format): View | undefined {
  const refusal = (what: string): Error =>
    cannotApply(`With format=${name} a drawing can be resized, but ${what} needs pixels. ${REMEDY}`);
  const other = operations.find(
    (call, index) => !('operation' in call) || call.operation !== resize || index > 0,
  );
  if (other)
    throw refusal(
      'operation' in other && other.operation !== resize ? other.operation.name : 'a second resize',
    );
  if (operations.length === 0) return undefined;
  const { width, height, exactSize } = header;
  const context: PlanContext = {
    background: TRANSPARENT,
    vector: true,
    exactSize,
    image() {
      throw refusal('a second image');
    },
  };
  const { steps, output, next } = planPass({ width, height, channels: 4, depth: 8 }, [], operations, context);
  const step = steps.at(0);
  if (next || steps.length > 1 || (step && step.kind !== 'resample' && step.kind !== 'crop'))
    throw refusal('this fit or gravity');
  const window = step?.kind === 'resample' ? step.window : (step?.region ?? wholeOf(header));
  return { window, size: { width: output.width, height: output.height } };
}

/** Writes a file again in its own format, without making pixels of it. */
export async function rebuildAs(
  format: Format,
  input: ByteSource | Assembler,
  recipe: Recipe,
  session: JobSession,
): Promise<Size & { body: Chunks }> {
  const context = { purpose: 'pixels', firstFrame: 0, lenient: false, onSize: () => undefined } as const;
  const file =
    typeof input === 'function' ? undefined : await openFile(session.read(input), session, context);
  if (file?.format !== format || !file.rebuild) {
    const actual = file?.format.name ?? 'several images';
    throw cannotApply(
      `format=${format.name} needs an input in that format, and this is ${actual}. ${REMEDY}`,
    );
  }
  if (recipe.frames?.first)
    throw cannotApply(`There is no frame ${recipe.frames.first}: the image has 1, counted from 0.`);
  const view = viewOf(file.header, recipe, format);
  const data = await file.rebuild(view);
  if (data.length > (recipe.maxBytes ?? Infinity))
    throw cannotApply(`The ${format.name} has ${data.length} bytes, which is more than maxbytes. ${REMEDY}`);
  if (Object.keys(recipe.text).length > 0) session.warn('metadata-dropped');
  async function* body(): Chunks {
    yield data;
  }
  const { width, height } = view?.size ?? file.header;
  return { width, height, body: body() };
}
