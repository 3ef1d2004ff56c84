import { z } from 'zod';
import type { Argument } from '../arguments.js';
import type { Formula } from './functions.js';
import { ExpressionError, parseExpression } from './parse.js';

export interface Expression {
  readonly text: string;
  readonly evaluate: Formula;
}

export function expressionArgument(): Argument<Expression> {
  return z
    .string()
    .transform((text, context) => {
      try {
        return { text, evaluate: parseExpression(text) };
      } catch (error) {
        if (!(error instanceof ExpressionError)) throw error;
        context.addIssue({ code: 'custom', message: error.message });
        return z.NEVER;
      }
    })
    .meta({ format: 'expression' });
}
