import { allowedBy, byId, element } from './dom.js';

const spec = await (await fetch('playground/openapi.json')).json();

function resolve(node) {
  return node?.$ref
    ? node.$ref
        .split('/')
        .slice(1)
        .reduce((parent, key) => parent[key], spec)
    : node;
}

const code = (text) => element('code', {}, text);

/** Markdown's `code` spans are all that the descriptions use. */
const prose = (text = '') => text.split('`').map((part, index) => (index % 2 ? code(part) : part));

function table(title, columns, rows) {
  if (rows.length === 0) return [];
  const row = (tag, cells) => element('tr', {}, ...cells.map((cell) => element(tag, {}, ...[cell].flat())));
  return [
    element('h3', {}, title),
    element('table', {}, row('th', columns), ...rows.map((cells) => row('td', cells))),
  ];
}

function valueRow(name, schema, description) {
  const fallback = schema.default === undefined ? '' : ` (default ${schema.default})`;
  return [code(name), `${allowedBy(schema)}${fallback}`, prose(description ?? schema.description)];
}

function section(title, summary, ...content) {
  return element('details', {}, element('summary', {}, code(title), ' ', summary), ...content);
}

function routeSection(path, method, { summary = '', description, parameters = [], requestBody, responses }) {
  const bodies = Object.entries(resolve(requestBody)?.content ?? {});
  return section(
    `${method.toUpperCase()} ${path}`,
    summary,
    element('p', {}, ...prose(description)),
    ...table(
      'Body',
      ['Type', 'Meaning'],
      bodies.map(([type, { schema }]) => [code(type), prose(resolve(schema)?.description)]),
    ),
    ...table(
      'Parameters',
      ['Name', 'Values', 'Meaning'],
      parameters
        .map(resolve)
        .map(({ name, schema, description }) => valueRow(name, resolve(schema), description)),
    ),
    ...table(
      'Responses',
      ['Status', 'Meaning'],
      Object.entries(responses).map(([status, response]) => [status, prose(resolve(response).description)]),
    ),
  );
}

function schemaSection([name, { description = '', properties = {} }]) {
  const rows = Object.entries(properties).map(([field, schema]) => valueRow(field, resolve(schema)));
  return section(name, description, ...table('Fields', ['Name', 'Values', 'Meaning'], rows));
}

byId('reference').append(
  element('h2', {}, `${spec.info.title} ${spec.info.version}`),
  element('p', {}, ...prose(spec.info.description)),
  element('h2', {}, 'Routes'),
  ...Object.entries(spec.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, route]) => routeSection(path, method, route)),
  ),
  element('h2', {}, 'Schemas'),
  ...Object.entries(spec.components.schemas).map(schemaSection),
);
