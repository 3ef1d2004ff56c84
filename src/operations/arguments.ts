import cssColours from 'color-name';
import { z } from 'zod';
import type { Colour } from '../image/picture.js';

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const HEX_COLOUR = /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/;
const TRUTH = new Map([
  ...['', 'true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off'].map((word) => [word, false] as const),
]);

/** What an argument looks like in the OpenAPI document, the reference and the playground: JSON Schema. */
export interface ArgumentDescription {
  readonly type?: string;
  /** `colour`, `image` (the name of another input) or `expression`. */
  readonly format?: string;
  readonly enum?: readonly string[];
  /** Words that it takes besides numbers. */
  readonly names?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly default?: string | number | boolean;
  readonly description?: string;
}

export type Argument<Value> = z.ZodType<Value, string>;

/** Every thread builds hundreds of arguments, so they share this, and are registered without the copy that `meta` makes. */
const TEXT = z.string();

/** An argument that `read` makes sense of, or else gives `undefined` for. `allowed` completes "expected ...". */
export function textArgument<Value>(
  allowed: string,
  read: (text: string) => Value | undefined,
  description: ArgumentDescription = {},
): Argument<Value> {
  return TEXT.transform((text, context) => {
    const value = read(text.trim());
    if (value !== undefined) return value;
    context.addIssue({ code: 'custom', message: `expected ${allowed}` });
    return z.NEVER;
  }).register(z.globalRegistry, { ...description });
}

/** The lower case of a name or keyword, in the spelling that the API uses. */
export function normalSpelling(word: string): string {
  return word.toLowerCase().replace('grey', 'gray').replace('colour', 'color').replace('centre', 'center');
}

export const readNumber = (text: string): number | undefined =>
  NUMBER.test(text) ? Number(text) : undefined;
const readBoolean = (text: string): boolean | undefined => TRUTH.get(text.toLowerCase());

function rangeArgument(type: 'number' | 'integer', minimum: number, maximum: number): Argument<number> {
  const read = (text: string): number | undefined => {
    const value = readNumber(text) ?? NaN;
    return value >= minimum && value <= maximum && (type === 'number' || Number.isInteger(value))
      ? value
      : undefined;
  };
  const noun = type === 'number' ? 'a number' : 'a whole number';
  return textArgument(`${noun} from ${minimum} to ${maximum}`, read, { type, minimum, maximum });
}

export const numberArgument = (min: number, max: number): Argument<number> =>
  rangeArgument('number', min, max);
export const integerArgument = (min: number, max: number): Argument<number> =>
  rangeArgument('integer', min, max);
export const booleanArgument = (): Argument<boolean> =>
  textArgument('true or false', readBoolean, { type: 'boolean' });

/** One of some keywords. `aliases` are accepted but not advertised. */
export function choiceArgument<const Choice extends string>(
  choices: readonly Choice[],
  aliases: Readonly<Record<string, NoInfer<Choice>>> = {},
): Argument<Choice> {
  const known = new Map([...choices.map((choice) => [choice, choice] as const), ...Object.entries(aliases)]);
  return textArgument(`one of ${choices.join(', ')}`, (text) => known.get(normalSpelling(text)), {
    enum: choices,
  });
}

function readColour(text: string): Colour | undefined {
  const name = text.toLowerCase();
  if (name === 'transparent') return [0, 0, 0, 0];
  if (Object.hasOwn(cssColours, name)) {
    const [red, green, blue] = cssColours[name as keyof typeof cssColours];
    return [red / 255, green / 255, blue / 255, 1];
  }
  const digits = HEX_COLOUR.exec(name)?.[1];
  if (!digits) return undefined;
  const [red, green, blue, alpha = 255] = Buffer.from(
    digits.length > 4 ? digits : digits.replaceAll(/./g, '$&$&'),
    'hex',
  );
  return [red / 255, green / 255, blue / 255, alpha / 255];
}

export function colourArgument(): Argument<Colour> {
  return textArgument(
    'a CSS colour name or 3, 4, 6 or 8 hex digits (in a URL, leave out the #)',
    readColour,
    {
      format: 'colour',
    },
  );
}

/** Names another input. The engine reads its header before planning, for `PlanContext.image`. */
export function imageArgument(): Argument<string> {
  return textArgument('the name of a multipart part, or source/path', (text) => text || undefined, {
    format: 'image',
  });
}

const descriptions = new WeakMap<z.ZodType, ArgumentDescription>();

export function describeArgument(schema: z.ZodType): ArgumentDescription {
  let description = descriptions.get(schema);
  if (!description) {
    const json = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
    delete json.$schema;
    const fallback: unknown = schema.safeParse(undefined).data;
    if (['string', 'number', 'boolean'].includes(typeof fallback)) json.default = fallback;
    description = json as ArgumentDescription;
    descriptions.set(schema, description);
  }
  return description;
}

export const isRequired = (schema: z.ZodType): boolean => !schema.safeParse(undefined).success;
