import { sinc } from '../steps/filters.js';

/** A function of `x`. */
export type Formula = (x: number) => number;

export interface MathFunction {
  readonly arity: number;
  /** Whether it takes more arguments than `arity` too. */
  readonly variadic?: boolean;
  combine(args: readonly Formula[]): Formula;
}

const unary = (apply: (value: number) => number): MathFunction => ({
  arity: 1,
  combine:
    ([inner]) =>
    (x) =>
      apply(inner(x)),
});

const folding = (apply: (a: number, b: number) => number): MathFunction => ({
  arity: 2,
  variadic: true,
  combine: (args) => args.reduce((a, b) => (x) => apply(a(x), b(x))),
});

export const FUNCTIONS: ReadonlyMap<string, MathFunction> = new Map([
  ...(['sin', 'cos', 'tan', 'exp', 'log', 'sqrt', 'abs', 'floor'] as const).map(
    (name) => [name, unary(Math[name].bind(Math))] as const,
  ),
  ['sinc', unary(sinc)],
  ['min', folding(Math.min)],
  ['max', folding(Math.max)],
  [
    'clamp',
    {
      arity: 3,
      combine:
        ([value, low, high]) =>
        (x) =>
          Math.min(Math.max(value(x), low(x)), high(x)),
    },
  ],
]);

export const CONSTANTS: ReadonlyMap<string, Formula> = new Map<string, Formula>([
  ['pi', () => Math.PI],
  ['e', () => Math.E],
]);

export const OPERATORS: Readonly<Record<string, (a: Formula, b: Formula) => Formula>> = {
  '+': (a, b) => (x) => a(x) + b(x),
  '-': (a, b) => (x) => a(x) - b(x),
  '*': (a, b) => (x) => a(x) * b(x),
  '/': (a, b) => (x) => a(x) / b(x),
  '^': (a, b) => (x) => a(x) ** b(x),
};
