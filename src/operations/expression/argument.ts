import { z } from 'zod';
import type { Argument } from '../arguments.js';
import type { Formula } from './functions.js';
import { ExpressionError, parseExpression } from './parse.js';

export interface Expression {
  readonly text: string;
  readonly evaluate: Formula;
}

/** An expression over several variables. */
export interface Combination {
  /** Takes their values in the order in which they were declared. */
  readonly evaluate: (values: Float64Array) => number;
}

function parsedArgument<Value>(parse: (text: string) => Value): Argument<Value> {
  return z
    .string()
    .transform((text, context) => {
      try {
        return parse(text);
      } catch (error) {
        if (!(error instanceof ExpressionError)) throw error;
        context.addIssue({ code: 'custom', message: error.message });
        return z.NEVER;
      }
    })
    .meta({ format: 'expression' });
}

export const expressionArgument = (): Argument<Expression> =>
  parsedArgument((text) => ({ text, evaluate: parseExpression(text) }));

export const combinationArgument = (names: readonly string[]): Argument<Combination> =>
  parsedArgument((text) => {
    let current: Float64Array;
    const formula = parseExpression(text, new Map(names.map((name, index) => [name, () => current[index]])));
    return {
      evaluate(values) {
        current = values;
        return formula(0);
      },
    };
  });
