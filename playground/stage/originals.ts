import { operationOf } from '../service/catalog.js';
import type { RecipeData, StepData, Texts } from '../service/data.js';
import type { Input } from '../service/input.js';
import { viewOf, type Size, type View } from './view.js';

/** Above this many pixels a PNG is too slow to fetch, and a JPEG of the highest quality stands in. */
const MAX_LOSSLESS_PIXELS = 4e6;
const LOSSLESS = { format: 'png', effort: '1' };
const NEARLY_LOSSLESS = { format: 'jpeg', q: '98', subsampling: '444' };

/** The parameters that decide which pixels there are, and where. */
const FRAMING_OPTIONS = ['orient', 'frame', 'lenient', 'dpr', 'bg'];

const framingOf = (options: Texts): Texts =>
  Object.fromEntries(Object.entries(options).filter(([name]) => FRAMING_OPTIONS.includes(name)));

const sameShape = (a: Size, b: Size): boolean => Math.abs((a.width * b.height) / a.height - b.width) <= 1;

/** The input after some steps, with no loss that can be seen. `size` is about that of the outcome. */
export async function cleanView(
  input: Input,
  { steps, options }: RecipeData,
  signal: AbortSignal,
  size?: Size,
): Promise<View | undefined> {
  const facts = await input.facts();
  const untouched = steps.length === 0 && !('orient' in options || 'frame' in options);
  const own = untouched && input.file ? await viewOf(input.file) : undefined;
  if (own) return { ...own, width: facts.width, height: facts.height };
  const { width, height } = size ?? facts;
  const encoding = facts.alpha || width * height <= MAX_LOSSLESS_PIXELS ? LOSSLESS : NEARLY_LOSSLESS;
  const { blob } = await input.transform(
    { steps, options: { ...framingOf(options), ...encoding } },
    { signal },
  );
  return viewOf(blob);
}

const movesPixels = (step: StepData): boolean =>
  operationOf(step).family === 'Geometry' && step.name !== 'round';

/** The original, cropped and turned as the result is, so that the two meet at the split. */
export async function beforeView(
  input: Input,
  { steps, options }: RecipeData,
  after: Size,
  signal: AbortSignal,
): Promise<View | undefined> {
  const framing = steps.filter(movesPixels);
  const onlyScaled =
    framing.length === 1 && framing[0].name === 'resize' && sameShape(await input.facts(), after);
  const own = onlyScaled && input.file && (await viewOf(input.file));
  return cleanView(input, { steps: own ? [] : framing, options }, signal, after);
}
