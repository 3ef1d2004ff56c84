import { isFunctionNode, isSimpleBlockNode, type ComponentValue } from '@csstools/css-parser-algorithms';
import { TokenType } from '@csstools/css-tokenizer';
import { matchesAt } from '../../../image/byte-reader.js';
import {
  parseBlock,
  parseValues,
  textOf,
  tokenOf,
  urlOf,
  type Block,
  type Declaration,
  type Rule,
  type Values,
} from '../css/syntax.js';
import { dataOf, dataUrl } from '../data-url.js';
import { CSS_FUNCTIONS, CSS_PROPERTIES, GROUPING_RULES } from './allowed.js';

// Every piece is checked as the text that will be written, so that nothing can change its meaning afterwards.

const STRUCTURAL = [
  ...[TokenType.Semicolon, TokenType.AtKeyword, TokenType.BadString, TokenType.BadURL],
  ...[TokenType.CloseCurly, TokenType.CloseParen, TokenType.CloseSquare],
];

const SELECTOR_FUNCTION = /^(not|is|where|has|lang|dir|selector|nth-[a-z-]+)$/;

const FONTS = Object.entries({ wOF2: 'woff2', wOFF: 'woff', OTTO: 'otf', '\0\x01\0\0': 'ttf' });

interface Permission {
  readonly fragments: boolean;
  function(name: string): boolean;
}

const IN_VALUES: Permission = { fragments: true, function: (name) => CSS_FUNCTIONS.has(name) };
const IN_PRELUDES: Permission = {
  fragments: false,
  function: (name) => CSS_FUNCTIONS.has(name) || SELECTOR_FUNCTION.test(name),
};
/** Here even a fragment would be fetched, as a picture. */
const IN_BACKGROUNDS: Permission = {
  fragments: false,
  function: (name) => CSS_FUNCTIONS.has(name) && name !== 'var',
};

function allHarmless(values: Values, permission: Permission): boolean {
  return values.every((value: ComponentValue) => {
    const url = urlOf(value);
    if (url !== undefined)
      return (
        permission.fragments &&
        url.startsWith('#') &&
        (!isFunctionNode(value) || allHarmless(value.value, permission))
      );
    if (isFunctionNode(value))
      return permission.function(value.getName().toLowerCase()) && allHarmless(value.value, permission);
    if (isSimpleBlockNode(value))
      return value.startToken[0] !== TokenType.OpenCurly && allHarmless(value.value, permission);
    return !STRUCTURAL.some((type) => type === tokenOf(value)?.[0]);
  });
}

/** Whether it names nothing outside the document, and leaves no string, comment or bracket open. */
export function isHarmless(text: string, permission = IN_VALUES): boolean {
  if (!/[(\\{}[\]"'@;/]/.test(text)) return true;
  const values = parseValues(`${text};`);
  return tokenOf(values.pop())?.[0] === TokenType.Semicolon && allHarmless(values, permission);
}

function isAllowed({ name, value }: Declaration): boolean {
  if (!CSS_PROPERTIES.has(name) && !/^--[\w-]+$/.test(name)) return false;
  return isHarmless(value, name === 'background' ? IN_BACKGROUNDS : IN_VALUES);
}

export function cleanDeclarations(declarations: readonly Declaration[]): string {
  return declarations
    .filter(isAllowed)
    .map(({ name, value, important }) => `${name}:${value}${important ? ' !important' : ''};`)
    .join('');
}

/** Only a font whose bytes are in the drawing. */
function cleanFontFace({ declarations }: Block): string {
  const sources = parseValues(declarations.findLast(({ name }) => name === 'src')?.value ?? '');
  for (const file of sources.flatMap((source) => dataOf(urlOf(source) ?? '') ?? [])) {
    const type = FONTS.find(([magic]) => matchesAt(file, magic))?.[1];
    if (type)
      return `@font-face{${cleanDeclarations(declarations)}src:url(${dataUrl(`font/${type}`, file)})}`;
  }
  return '';
}

function cleanRule({ at, prelude, body }: Rule): string {
  if (at === 'font-face' && body) return cleanFontFace(body);
  const head = textOf(prelude);
  if ((at !== '' && !GROUPING_RULES.has(at)) || !isHarmless(head, IN_PRELUDES)) return '';
  const inner = body && cleanDeclarations(body.declarations) + body.rules.map(cleanRule).join('');
  return `${at && `@${at} `}${head}${inner === undefined ? ';' : `{${inner}}`}`;
}

export const cleanSheet = (css: string): string => parseBlock(css).rules.map(cleanRule).join('');
