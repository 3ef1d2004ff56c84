import {
  isCommentNode,
  isFunctionNode,
  isSimpleBlockNode,
  isTokenNode,
  isWhiteSpaceOrCommentNode,
  parseListOfComponentValues,
  type ComponentValue,
} from '@csstools/css-parser-algorithms';
import { tokenizer, TokenType, type CSSToken } from '@csstools/css-tokenizer';
import { corrupt } from '../../../image/errors.js';
import { expectAllocation } from '../../../image/heap.js';
import { countOf, expectParsing } from '../memory.js';

export type Values = readonly ComponentValue[];

export interface Declaration {
  /** In lower case, unless it is a custom property. */
  readonly name: string;
  readonly value: string;
  readonly important?: boolean;
}

export interface Rule {
  /** An at-rule's name in lower case, or the empty string for a style rule. */
  readonly at: string;
  readonly prelude: Values;
  readonly body?: Block;
}

export interface Block {
  readonly declarations: Declaration[];
  readonly rules: Rule[];
}

/** The library leaves brackets that the text ends within with no last token, and then cannot write them. */
function closeAtEnd(values: ComponentValue[]): ComponentValue[] {
  for (let last = values.at(-1); isFunctionNode(last) || isSimpleBlockNode(last); last = last.value.at(-1))
    (last as { endToken?: CSSToken }).endToken ??= [TokenType.EOF, '', -1, -1, undefined];
  return values;
}

/** A token, and then its node and its places in arrays. */
const [TOKEN_BYTES, NODE_BYTES] = [192, 96];
/** The tokenizer builds each string and URL a character at a time, so one token can take this for all of the text. */
const CHARACTER_BYTES = 36;

/** The tokens of a longer sheet are estimated first, so that one with too many is refused before any is made. */
const LONG_SHEET_CHARACTERS = 1 << 16;

/** A mark, and the word or space before it. */
const likelyTokens = (css: string): number =>
  [...'{}:;'].reduce((sum, mark) => sum + 2 * countOf(css, mark), 0);

function tokensOf(css: string): CSSToken[] {
  expectParsing(css, CHARACTER_BYTES);
  if (css.length > LONG_SHEET_CHARACTERS) expectAllocation((TOKEN_BYTES + NODE_BYTES) * likelyTokens(css));
  const [stream, tokens] = [tokenizer({ css }), [] as CSSToken[]];
  while (!stream.endOfFile()) {
    expectAllocation(TOKEN_BYTES);
    tokens.push(stream.nextToken());
  }
  tokens.push(stream.nextToken());
  return tokens;
}

export function parseValues(css: string): ComponentValue[] {
  const tokens = tokensOf(css);
  expectAllocation(NODE_BYTES * tokens.length);
  try {
    return closeAtEnd(parseListOfComponentValues(tokens));
  } catch {
    throw corrupt("The SVG's CSS nests its brackets too deep.");
  }
}

export const tokenOf = (value: ComponentValue | undefined): CSSToken | undefined =>
  isTokenNode(value) ? value.value : undefined;

/** Without white space and comments. */
export const significant = (values: Values): ComponentValue[] =>
  values.filter((value) => !isWhiteSpaceOrCommentNode(value));

export const textOf = (values: Values): string =>
  values
    .map((value) => (isCommentNode(value) ? '' : value.toString()))
    .join('')
    .trim();

/** The unescaped text of an identifier or a string. */
export function wordOf(value: ComponentValue | undefined): string | undefined {
  const token = tokenOf(value);
  return token?.[0] === TokenType.Ident || token?.[0] === TokenType.String ? token[4].value : undefined;
}

/** What a `url()` names, quoted or not. */
export function urlOf(value: ComponentValue | undefined): string | undefined {
  const token = tokenOf(value);
  if (token?.[0] === TokenType.URL) return token[4].value;
  if (!isFunctionNode(value) || value.getName().toLowerCase() !== 'url') return undefined;
  return wordOf(significant(value.value)[0]) ?? '';
}

export function splitAtCommas(values: Values): ComponentValue[][] {
  const parts: ComponentValue[][] = [[]];
  for (const value of values) {
    if (tokenOf(value)?.[0] === TokenType.Comma) parts.push([]);
    else parts[parts.length - 1].push(value);
  }
  return parts;
}

function declarationOf(values: Values): Declaration[] {
  const colon = values.findIndex((value) => tokenOf(value)?.[0] === TokenType.Colon);
  const names = significant(values.slice(0, Math.max(colon, 0)));
  const token = tokenOf(names[0]);
  if (names.length !== 1 || token?.[0] !== TokenType.Ident) return [];
  const name = token[4].value;
  const text = textOf(values.slice(colon + 1));
  const value = text.replace(/!\s*important$/i, '');
  return [
    {
      name: name.startsWith('--') ? name : name.toLowerCase(),
      value: value.trim(),
      important: value !== text,
    },
  ];
}

function ruleOf(head: Values, body?: Block): Rule {
  const first = head.findIndex((value) => !isWhiteSpaceOrCommentNode(value));
  const token = tokenOf(head[first]);
  if (token?.[0] !== TokenType.AtKeyword) return { at: '', prelude: head, body };
  return { at: token[4].value.toLowerCase(), prelude: head.slice(first + 1), body };
}

function blockOf(values: Values): Block {
  const block: Block = { declarations: [], rules: [] };
  let pending: ComponentValue[] = [];
  const endStatement = (): void => {
    const rule = ruleOf(pending);
    if (rule.at) block.rules.push(rule);
    else block.declarations.push(...declarationOf(pending));
    pending = [];
  };
  for (const value of values) {
    expectAllocation(NODE_BYTES);
    const type = tokenOf(value)?.[0];
    if (isSimpleBlockNode(value) && value.startToken[0] === TokenType.OpenCurly) {
      block.rules.push(ruleOf(pending, blockOf(value.value)));
      pending = [];
    } else if (type === TokenType.Semicolon) endStatement();
    else if (type !== TokenType.CDO && type !== TokenType.CDC) pending.push(value);
  }
  endStatement();
  return block;
}

/** Reads a style sheet or a `style` attribute. What is malformed is passed over, as CSS asks. */
export const parseBlock = (css: string): Block => blockOf(parseValues(css));
