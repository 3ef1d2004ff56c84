import { byId, groupBy } from '../dom.js';
import { catalog } from '../service/catalog.js';
import type { AccessData, ParameterData, Texts } from '../service/data.js';
import { field, folded } from './field.js';
import { wholeSpan } from './spans.js';

const MAIN = ['format', 'q'];
/** The steps stand for the first, and the other needs an upload of its own. */
const LEFT_OUT = ['ops', 'audio'];

/** Draws the parameters that are not steps. Whatever a URL has set gets a field, so that it can be emptied. */
export function drawOptions(options: Texts, access: AccessData, changed: () => void): void {
  const fieldOf = (parameter: ParameterData): HTMLElement =>
    field(parameter, options, changed, { span: wholeSpan(parameter) });
  const isOffered = ({ name, group }: ParameterData): boolean =>
    name in options ||
    name === 'dpr' ||
    !(group === 'Size' || group === 'Delivery' || LEFT_OUT.includes(name));
  const isMain = ({ name }: ParameterData): boolean => MAIN.includes(name) && !access.presetsOnly;

  const presets = catalog.parameters
    .filter(({ name }) => name === 'preset' && (access.presets.length > 0 || name in options))
    .map((parameter) => ({ ...parameter, enum: access.presets, required: access.presetsOnly }));
  const rare = catalog.parameters.filter(
    (parameter) =>
      !access.presetsOnly && !isMain(parameter) && parameter.name !== 'preset' && isOffered(parameter),
  );
  const titleOf = ({ group }: ParameterData): string =>
    group === 'Size' || group === 'Output' ? 'Canvas and size' : group;
  byId('options').replaceChildren(
    ...[...presets, ...catalog.parameters.filter(isMain)].map(fieldOf),
    ...groupBy(rare, titleOf).map(([title, group]) =>
      folded(
        title,
        group.map(fieldOf),
        group.some(({ name }) => name in options),
      ),
    ),
  );
}
