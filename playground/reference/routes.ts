import { element } from '../dom.js';
import { catalog } from '../service/catalog.js';
import { jsonFrom, urlOf } from '../service/client.js';
import { chapter, code, paragraph, prose, table, type Content } from './parts.js';

/** The little of OpenAPI that is shown. Any part may be a reference to a component. */
interface Part {
  readonly $ref?: string;
  readonly name?: string;
  readonly description?: string;
  readonly schema?: Part;
  readonly type?: string;
  readonly enum?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly content?: Parts;
  readonly headers?: Parts;
  readonly properties?: Parts;
}
type Parts = Readonly<Record<string, Part>>;

interface Route {
  readonly summary: string;
  readonly parameters?: readonly Part[];
  readonly requestBody?: Part;
  readonly responses: Parts;
}

export const spec = await jsonFrom<{
  readonly info: { readonly version: string; readonly description: string };
  readonly paths: Readonly<Record<string, Readonly<Record<string, Route>>>>;
  readonly components: Readonly<Record<string, Parts>>;
}>(urlOf('playground/openapi.json'));

/** These have chapters of their own. */
const OF_A_RECIPE = new Set([...catalog.parameters, ...catalog.operations].map(({ name }) => name));

function resolve(part: Part): Part {
  const [kind, name] = part.$ref?.split('/').slice(2) ?? [];
  return kind ? spec.components[kind][name] : part;
}

function valuesOf({ type = '', enum: words, minimum, maximum }: Part = {}): string {
  return words?.join(', ') ?? (minimum === undefined ? type : `${minimum} to ${maximum}`);
}

const rowsOf = (parts: Parts = {}, describe = (part: Part) => resolve(part).description): Content[][] =>
  Object.entries(parts).map(([name, part]) => [code(name), prose(describe(part))]);

function routeEntry([path, methods]: [string, Readonly<Record<string, Route>>]): HTMLElement {
  const [{ summary, parameters = [], requestBody, responses }] = Object.values(methods);
  const takesRecipe = parameters.some((part) => resolve(part).name === 'ops');
  const isOfRecipe = (part: Part): boolean =>
    part.$ref !== undefined && OF_A_RECIPE.has(resolve(part).name ?? '');
  const own = parameters.filter((part) => !(takesRecipe && isOfRecipe(part))).map(resolve);
  const statuses = Object.keys(responses);
  const successes = Object.entries(responses).filter(([status]) => Number(status) < 400);
  const verbs = element('b', {}, Object.keys(methods).join(' ').toUpperCase());
  return element(
    'details',
    {},
    element('summary', {}, verbs, ' ', code(path), ' ', element('span', {}, summary)),
    ...(takesRecipe ? [paragraph('It takes all the parameters and operations below.')] : []),
    ...table(
      ['Body', 'Meaning'],
      rowsOf(requestBody?.content, ({ schema }) => schema?.description),
    ),
    ...table(
      ['Parameter', 'Values', 'Meaning'],
      own.map(({ name = '', schema, description }) => [code(name), valuesOf(schema), prose(description)]),
    ),
    ...table(['Status', 'Meaning'], rowsOf(Object.fromEntries(successes))),
    ...table(['Header', 'Meaning'], rowsOf(resolve(responses[200]).headers)),
    paragraph(`Errors: ${statuses.slice(successes.length).join(', ')}.`),
  );
}

const fieldsOf = ({ properties = {} }: Part): HTMLElement[] =>
  table(
    ['Field', 'Type', 'Meaning'],
    Object.entries(properties).map(([name, { type = '', description }]) => [
      code(name),
      type,
      prose(description),
    ]),
  );

export const routesChapter = (): HTMLElement =>
  chapter('Routes', ...Object.entries(spec.paths).map(routeEntry));

export const factsChapter = (): HTMLElement =>
  chapter('Image facts', paragraph('What `/v1/info` answers.'), ...fieldsOf(spec.components.schemas.Info));

export function errorsChapter(): HTMLElement {
  const { schemas, responses } = spec.components;
  const problems = Object.entries(responses).filter(([name]) => name.startsWith('Problem'));
  return chapter(
    'Errors',
    paragraph(schemas.Problem.description),
    ...fieldsOf(schemas.Problem),
    ...table(
      ['Status', 'Codes'],
      problems.map(([name, { description }]) => [code(name.replace('Problem', '')), prose(description)]),
    ),
  );
}
