import { quote } from '../../image/errors.js';
import { CONSTANTS, FUNCTIONS, OPERATORS, type Formula, type MathFunction } from './functions.js';

const MAX_LENGTH = 256;
const MAX_DEPTH = 32;

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z_]\w*|\S/giu;
const NUMBER_START = /^\.?\d/;
const NAME_START = /^[a-z_]/;
const PLUS_HINT = ' (a + in a URL arrives as a space: write it as %2B)';

/** Its message says what is wrong with an expression, and where. */
export class ExpressionError extends Error {}

interface Token {
  /** In lower case; empty at the end of the expression. */
  readonly text: string;
  readonly index: number;
}

/** Recursive descent. From loose to tight: + and -, * and /, a sign, and ^, which groups from the right. */
class Parser {
  private readonly tokens: Token[];
  private next = 0;
  private depth = 0;

  constructor(
    private readonly source: string,
    private readonly values: ReadonlyMap<string, Formula>,
  ) {
    this.tokens = [...source.matchAll(TOKEN)].map((match) => ({
      text: match[0].toLowerCase(),
      index: match.index,
    }));
    this.tokens.push({ text: '', index: source.length });
  }

  whole(): Formula {
    const formula = this.sum();
    this.close('', 'an operator');
    return formula;
  }

  private get token(): Token {
    return this.tokens[this.next];
  }

  private take(...texts: string[]): string | undefined {
    return texts.includes(this.token.text) ? this.tokens[this.next++].text : undefined;
  }

  private unexpected(wanted: string, hint = ''): ExpressionError {
    const { text, index } = this.token;
    return new ExpressionError(
      `expected ${wanted} at position ${index + 1}, but found ${text ? quote(text) : 'the end'}${hint}`,
    );
  }

  /** Takes what must follow a complete sum. */
  private close(text: string, wanted: string): void {
    if (this.take(text) !== undefined) return;
    const spaced = this.token.text !== '' && this.source[this.token.index - 1] === ' ';
    throw this.unexpected(wanted, spaced ? PLUS_HINT : '');
  }

  private chain(operators: string[], operand: () => Formula): Formula {
    let formula = operand();
    for (let operator; (operator = this.take(...operators));)
      formula = OPERATORS[operator](formula, operand());
    return formula;
  }

  private sum(): Formula {
    return this.chain(['+', '-'], () => this.chain(['*', '/'], () => this.signed()));
  }

  /** Every kind of nesting passes through here. */
  private signed(): Formula {
    if (++this.depth > MAX_DEPTH) {
      throw new ExpressionError(
        `it is nested more than ${MAX_DEPTH} deep at position ${this.token.index + 1}`,
      );
    }
    const sign = this.take('+', '-');
    const formula = sign ? OPERATORS[sign](() => 0, this.signed()) : this.power();
    this.depth--;
    return formula;
  }

  private power(): Formula {
    const base = this.operand();
    return this.take('^') ? OPERATORS['^'](base, this.signed()) : base;
  }

  private operand(): Formula {
    if (this.take('(')) {
      const inner = this.sum();
      this.close(')', 'an operator or ")"');
      return inner;
    }
    const { text } = this.token;
    const called = FUNCTIONS.get(text);
    if (called) return this.call(called);
    const number = Number(text);
    const value = NUMBER_START.test(text) ? () => number : this.values.get(text);
    if (!value) {
      const names = [...this.values.keys(), ...FUNCTIONS.keys()].join(', ');
      throw this.unexpected(NAME_START.test(text) ? `one of ${names}` : 'a number, a name or "("');
    }
    this.next++;
    return value;
  }

  private call(called: MathFunction): Formula {
    const name = this.tokens[this.next++];
    if (!this.take('(')) throw this.unexpected(`"(" after ${name.text}`);
    const args = [this.sum()];
    while (this.take(',')) args.push(this.sum());
    this.close(')', 'an operator, "," or ")"');
    const { arity, variadic } = called;
    if (args.length === arity || (variadic && args.length > arity)) return called.combine(args);
    const wanted = `${variadic ? 'at least ' : ''}${arity} argument${arity > 1 ? 's' : ''}`;
    throw new ExpressionError(
      `${name.text} at position ${name.index + 1} takes ${wanted}, not ${args.length}`,
    );
  }
}

/** Leaves sums of results room in a 32-bit float. */
const MAX_MAGNITUDE = 1e30;

const ONLY_X = new Map<string, Formula>([['x', (x) => x]]);

/** The function that an expression stands for. Its results are finite: infinity is 1; minus infinity and NaN are 0. */
export function parseExpression(source: string, variables: ReadonlyMap<string, Formula> = ONLY_X): Formula {
  if (source.length > MAX_LENGTH)
    throw new ExpressionError(`it has ${source.length} characters, and the most is ${MAX_LENGTH}`);
  const formula = new Parser(source, new Map([...variables, ...CONSTANTS])).whole();
  return (x) => {
    const value = formula(x);
    return Number.isFinite(value)
      ? Math.min(Math.max(value, -MAX_MAGNITUDE), MAX_MAGNITUDE)
      : Number(value > 0);
  };
}
