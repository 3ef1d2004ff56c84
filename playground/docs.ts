import { byId, element } from './dom.js';
import { families, operationsChapter } from './reference/operations.js';
import { formatsChapter, parametersChapter, warningsChapter } from './reference/parameters.js';
import { anchorOf, paragraph } from './reference/parts.js';
import { errorsChapter, factsChapter, routesChapter, spec } from './reference/routes.js';
import { catalog } from './service/catalog.js';

const link = (id: string, text: string): HTMLElement => element('a', { href: `#${id}` }, text);

const chapters = [
  routesChapter(),
  parametersChapter(),
  operationsChapter(),
  formatsChapter(),
  warningsChapter(),
  errorsChapter(),
  factsChapter(),
];

byId('playground-link').hidden = !catalog.playground;
byId('reference').replaceChildren(
  element('h2', { className: 'title' }, 'API reference ', element('small', {}, spec.info.version)),
  paragraph(spec.info.description),
  ...chapters,
);
byId('contents').append(
  element(
    'p',
    { className: 'chapters' },
    ...chapters.map(({ id, firstChild }) => link(id, firstChild?.textContent ?? id)),
  ),
  ...families.flatMap(([family, operations]) => [
    element('h2', {}, family),
    element('p', {}, ...operations.map(({ name }) => link(anchorOf('op', name), name))),
  ]),
);

// The browser looked for the anchor before there was one.
document.getElementById(location.hash.slice(1))?.scrollIntoView();
