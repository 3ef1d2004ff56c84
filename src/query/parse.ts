import { BUILT_IN, type Catalog } from '../engine/catalog.js';
import type { OperationCall, Recipe } from '../engine/recipe.js';
import { invalidQuery, quote } from '../image/errors.js';
import { TEXT_FIELDS } from '../image/header.js';
import { checkLimit, DEFAULT_LIMITS, type Limits } from '../image/limits.js';
import { describeArgument } from '../operations/arguments.js';
import { pad } from '../operations/geometry/pad.js';
import { MAX_SIDE, resize } from '../operations/geometry/resize.js';
import { rotate } from '../operations/geometry/rotate.js';
import type { ArgumentSchemas, Operation } from '../operations/operation.js';
import { callWith, findOperation, parseCall, parseCalls } from './calls.js';
import { readPairs, readValues, type ValuesOf } from './pairs.js';
import {
  DELIVERY_PARAMETERS,
  ENCODER_PARAMETERS,
  parametersOf,
  RESIZE_PARAMETERS,
  type Parameters,
} from './parameters.js';
import { suggestion } from './suggest.js';
import type { Pairs } from './target.js';

export interface QueryOptions<Extra extends ArgumentSchemas> {
  readonly catalog?: Catalog;
  readonly limits?: Limits;
  /** Queries by name, for `preset`. */
  readonly presets?: Readonly<Record<string, string>>;
  /** The route's own parameters. They are part of the canonical query. */
  readonly extra?: Extra;
}

export interface ParsedQuery<Extra extends ArgumentSchemas> {
  readonly recipe: Recipe;
  readonly delivery: ValuesOf<typeof DELIVERY_PARAMETERS>;
  readonly extra: ValuesOf<Extra>;
}

type Texts = ReadonlyMap<string, string>;
type Values = ValuesOf<Parameters>;

const CONFLICTS = [
  ['frame', 'frames'],
  ['audio', 'tones'],
] as const;

function pick<Whole extends object, Name extends keyof Whole>(
  whole: Whole,
  names: readonly Name[],
): Pick<Whole, Name> {
  return Object.fromEntries(
    names.filter((name) => whole[name] !== undefined).map((name) => [name, whole[name]]),
  ) as Pick<Whole, Name>;
}

const namesOf = <Schemas extends object>(schemas: Schemas): (keyof Schemas & string)[] =>
  Object.keys(schemas) as (keyof Schemas & string)[];

/** The resize that `w`, `h`, `scale` or `aspect` ask for. */
function boxResize(pairs: Texts): OperationCall[] {
  if (!['w', 'h', 'scale', 'aspect'].some((name) => pairs.has(name))) return [];
  return [callWith(resize, new Map([...pairs].filter(([name]) => Object.hasOwn(RESIZE_PARAMETERS, name))))];
}

/** Multiplies the box of a resize by `dpr`. */
function withDensity(call: OperationCall, dpr = 1): OperationCall {
  if (call.operation !== resize) return call;
  const [w, h] = [call.args.w, call.args.h].map((length) =>
    typeof length === 'number' ? Math.min(Math.max(1, Math.round(length * dpr)), MAX_SIDE) : undefined,
  );
  return { ...call, args: { ...call.args, w, h } };
}

/** The operations that add pixels, and the argument that says of what. */
const FILLED = new Map<Operation, string>([
  [resize, 'bg'],
  [rotate, 'bg'],
  [pad, 'color'],
]);

/** A `bg` that is made from the picture is no colour for the engine, so it goes to the operations that can make it. */
function withFill(call: OperationCall, bg: Values['bg']): OperationCall {
  const name = FILLED.get(call.operation);
  return name && typeof bg === 'string'
    ? { ...call, args: { ...call.args, [name]: call.args[name] ?? bg } }
    : call;
}

/** An operation as a parameter of its own: `blur=2`, `gray`, `gray=true`, `gray=false`. */
function singleCall(operation: Operation, text: string | undefined): OperationCall[] {
  if (text === undefined) return [];
  const word = text.trim().toLowerCase();
  const bare = Object.keys(operation.args).length === 0;
  if (word === 'false' || (bare && word === '0')) return [];
  return [parseCall(operation, word === 'true' || (bare && word === '1') ? '' : text)];
}

function callsOf(pairs: Texts, values: Values, { operations }: Catalog, limits: Limits): OperationCall[] {
  const named = operations.filter((operation) => operation === resize || pairs.has(operation.name));
  const singles = named.flatMap((operation) => [
    ...(operation === resize ? boxResize(pairs) : []),
    ...singleCall(operation, pairs.get(operation.name)),
  ]);
  const listed = parseCalls(values.ops ?? '', operations, (count) => {
    const total = singles.length + count;
    checkLimit(limits, 'maxOperations', total, `The query has ${total} operations`);
  });
  return [...singles, ...listed].map((call) => withFill(withDensity(call, values.dpr), values.bg));
}

function namedImages({ operation, args }: OperationCall): string[] {
  return Object.entries(operation.args)
    .filter(([name, schema]) => args[name] !== undefined && describeArgument(schema).format === 'image')
    .map(([name]) => String(args[name]));
}

/** Sorted by name, with numbers and keywords in one spelling, and escaped only where a URL needs it. */
function canonicalQuery(pairs: Texts, values: Readonly<Record<string, unknown>>): string {
  const escape = (text: string): string =>
    encodeURIComponent(text).replaceAll(/%(2C|2F|3A|3D)/g, decodeURIComponent);
  return [...pairs]
    .filter(([name]) => !Object.hasOwn(DELIVERY_PARAMETERS, name))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, text]) => {
      const value = values[name];
      const plain = typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
      return `${name}=${escape(plain ? String(value) : text)}`;
    })
    .join('&');
}

function recipeOf(values: Values, operations: OperationCall[], canonical: string, catalog: Catalog): Recipe {
  const { q: quality, ...options } = pick(values, namesOf(ENCODER_PARAMETERS));
  const text = { ...pick(values, TEXT_FIELDS), ...(values.recipe ? { source: canonical } : {}) };
  return {
    canonical,
    orient: values.orient ?? true,
    operations,
    inputs: [...new Set([...operations.flatMap(namedImages), ...(values.audio ? [values.audio] : [])])],
    format: values.format === 'auto' ? 'auto' : catalog.formats.find(({ name }) => name === values.format),
    quality,
    options,
    background: typeof values.bg === 'string' ? undefined : values.bg,
    maxBytes: values.maxbytes,
    metadata: values.metadata ?? 'strip',
    profile: values.profile ?? 'apply',
    text,
    frames: values.frame === undefined ? values.frames : { first: values.frame, last: values.frame },
    lenient: values.lenient ?? false,
  };
}

function presetQuery(name: string, presets: Readonly<Record<string, string>>): string {
  if (Object.hasOwn(presets, name)) return presets[name];
  throw invalidQuery(`There is no preset ${quote(name)}.${suggestion(name, Object.keys(presets))}`);
}

/** Reads a query: its pairs, or a string with or without its `?`. The order of the parameters never matters. */
export function parseQuery<Extra extends ArgumentSchemas>(
  query: string | Pairs,
  options: QueryOptions<Extra> = {},
): ParsedQuery<Extra> {
  const {
    catalog = BUILT_IN,
    limits = DEFAULT_LIMITS,
    presets = {},
    extra: extraSchemas = {} as Extra,
  } = options;
  const parameters = parametersOf(catalog);
  const names = [...Object.keys(parameters), ...Object.keys(extraSchemas)];
  const operationNames = catalog.operations.map(({ name }) => name);
  const read = (sent: string | Pairs): Texts =>
    readPairs(sent, names, operationNames, (name) => findOperation(name, catalog.operations)?.name);

  const given = read(query);
  const preset = given.get('preset');
  const pairs = preset === undefined ? given : new Map([...read(presetQuery(preset, presets)), ...given]);
  const values = readValues(pairs, parameters);
  const extra = readValues(pairs, extraSchemas);
  for (const [one, other] of CONFLICTS) {
    if (pairs.has(one) && pairs.has(other)) throw invalidQuery(`Give either ${one} or ${other}, not both.`);
  }
  if (values.recipe && pairs.has('source'))
    throw invalidQuery('recipe=true writes the source field, so source cannot be given too.');

  const operations = callsOf(pairs, values, catalog, limits);
  return {
    recipe: recipeOf(values, operations, canonicalQuery(pairs, { ...values, ...extra }), catalog),
    delivery: pick(values, namesOf(DELIVERY_PARAMETERS)),
    extra,
  };
}
