import { button, byId, element, groupBy } from '../dom.js';
import { argumentOf, catalog, operationOf } from '../service/catalog.js';
import type { ArgumentData, StepData } from '../service/data.js';
import type { Size } from '../stage/view.js';
import { field, folded } from './field.js';
import { spanOf } from './spans.js';

/** So many arguments are always in sight. */
const SHOWN_ARGUMENTS = 4;
const REGION = ['x', 'y', 'w', 'h', 'relative'];

export interface StepsHost {
  steps(): StepData[];
  /** Of the original. */
  size(): Size;
  changed(): void;
  /** The list is about to get, lose or move a step. */
  rearranging(): void;
  pickRegion(step: StepData): void;
  pickPoint(step: StepData, name: string): void;
}

const hasRegion = (step: StepData): boolean => REGION.every((name) => argumentOf(step, name));

/** The list of operations, and the menu that adds one. */
export class StepList {
  private readonly list = byId('steps');
  private readonly menu = byId('operation', HTMLSelectElement);
  private readonly unfolded = new WeakSet<StepData>();

  constructor(private readonly host: StepsHost) {
    for (const [label, operations] of groupBy(catalog.operations, ({ family }) => family))
      this.menu.append(element('optgroup', { label }, ...operations.map(({ name }) => new Option(name))));
    byId('add').onclick = () => this.add(this.menu.value);
  }

  draw(): void {
    this.list.replaceChildren(...this.host.steps().map((step, index) => this.card(step, index)));
  }

  cardOf(step: StepData): Element | null {
    return this.list.children.item(this.host.steps().indexOf(step));
  }

  /** Focuses the first thing in a step's card that one of `selectors` finds, or else the menu. */
  focus(step: StepData, ...selectors: string[]): void {
    const found = selectors.map((selector) => this.cardOf(step)?.querySelector<HTMLElement>(selector));
    (found.find(Boolean) ?? this.menu).focus();
  }

  private rearrange(change: (steps: StepData[]) => void): void {
    this.host.rearranging();
    change(this.host.steps());
    this.draw();
    this.host.changed();
  }

  private add(name: string): void {
    const step = { name, args: { ...operationOf({ name }).example } };
    // The examples are for thumbnails, and these defaults suit any picture.
    if (name === 'resize') step.args = { w: String(Math.ceil(this.host.size().width / 2)) };
    if (name === 'text') delete step.args.size;
    this.rearrange((steps) => steps.push(step));
    this.focus(step, '.field :is(input, select, textarea)', '.remove');
    if (name === 'crop') this.host.pickRegion(step);
  }

  private actions(step: StepData, index: number): HTMLElement[] {
    const action = (className: string, sign: string, title: string, to?: number): HTMLElement => {
      const act = (): void => {
        this.rearrange((steps) => {
          steps.splice(index, 1);
          if (to !== undefined) steps.splice(to, 0, step);
        });
        this.focus(step, `.${className}:enabled`, 'button:enabled');
      };
      const disabled = to === -1 || to === this.host.steps().length;
      return button(sign, act, { className: `quiet ${className}`, title, ariaLabel: title, disabled });
    };
    return [
      action('up', '↑', `Move ${step.name} up`, index - 1),
      action('down', '↓', `Move ${step.name} down`, index + 1),
      action('remove', '×', `Remove ${step.name}`),
    ];
  }

  private fields(step: StepData): HTMLElement[] {
    const { host } = this;
    const { args, example } = operationOf(step);
    const fieldOf = (argument: ArgumentData): HTMLElement => {
      const changed = (): void => {
        host.changed();
        if (argument.name !== 'relative') return;
        // It changes what the sliders measure.
        this.draw();
        this.focus(step, '[data-name=relative] input');
      };
      return field(argument, step.args, changed, {
        span: spanOf(argument, step.args, example, host.size()),
        pickPoint: () => host.pickPoint(step, argument.name),
      });
    };
    const isCommon = ({ name, required }: ArgumentData, position: number): boolean =>
      position < SHOWN_ARGUMENTS || args.length === SHOWN_ARGUMENTS + 1 || required || name in example;
    const rare = args.filter((argument, position) => !isCommon(argument, position));
    const set = rare.filter(({ name }) => name in step.args).length;
    const more = folded(set > 0 ? `More (${set} set)` : 'More', rare.map(fieldOf), this.unfolded.has(step));
    more.ontoggle = () => (more.open ? this.unfolded.add(step) : this.unfolded.delete(step));
    return [...args.filter(isCommon).map(fieldOf), ...(rare.length > 0 ? [more] : [])];
  }

  private card(step: StepData, index: number): HTMLElement {
    const drag = button('Drag it on the picture', () => this.host.pickRegion(step), {
      className: 'pick-region',
    });
    return element(
      'li',
      { className: 'card', ariaLabel: step.name },
      element('div', { className: 'row' }, element('h3', {}, step.name), ...this.actions(step, index)),
      element('p', { className: 'hint' }, operationOf(step).summary),
      ...(hasRegion(step) ? [drag] : []),
      ...this.fields(step),
    );
  }
}
