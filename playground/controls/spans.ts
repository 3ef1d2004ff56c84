import type { ArgumentData, Texts } from '../service/data.js';
import type { Size } from '../stage/view.js';

type Span = readonly [low: number, high: number];

/** A range that ends beyond this is a limit on pixels, and says nothing of what is useful. */
const LARGE = 2000;
/** A slider reaches this many times the example's value. */
const REACH = 8;

function usefulSpan(argument: ArgumentData, args: Texts, example: Texts, { width, height }: Size): Span {
  const { name, maximum = 0 } = argument;
  const relative = args.relative === 'true';
  const [across, down] = relative ? [1, 1] : [width, height];
  const typical = Number(example[name] ?? argument.default);
  if (name === 'degrees' || name === 'rotate') return [-180, 180];
  if (name === 'f' || name === 'g') return [0, 3];
  if (name === 'scale') return [0.01, 2];
  if (maximum < LARGE)
    return [-Infinity, typical > 0 && maximum > 1 ? Math.max(1, typical * REACH) : Infinity];
  if (name === 'x' || name === 'w') return [0, Math.max(across, Number(args[name]) || 0)];
  if (name === 'y' || name === 'h') return [0, Math.max(down, Number(args[name]) || 0)];
  return [0, Math.ceil(Math.min(width, height) / (name === 'radius' ? 2 : 4))];
}

/** The part of an argument's range that is worth a slider, on a picture of some size. */
export function spanOf(argument: ArgumentData, args: Texts, example: Texts, size: Size): Span | undefined {
  const { minimum, maximum } = argument;
  if (minimum === undefined || maximum === undefined) return undefined;
  const [low, high] = usefulSpan(argument, args, example, size);
  const span = [Math.max(low, minimum), Math.min(high, maximum)] as const;
  return span[0] < span[1] ? span : [minimum, maximum];
}

/** A parameter has a slider only if its whole range suits one. */
export const wholeSpan = ({ minimum = 0, maximum = Infinity }: ArgumentData): Span | undefined =>
  maximum < LARGE ? [minimum, maximum] : undefined;
