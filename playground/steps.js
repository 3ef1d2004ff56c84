import { element } from './dom.js';
import { fieldsFor, valuesIn } from './fields.js';

/** The list of operations. The page itself holds their order and arguments. */
export function createSteps(list, onChange, focusWhenEmpty) {
  function changed() {
    for (const item of list.children) {
      item.querySelector('.up').disabled = !item.previousElementSibling;
      item.querySelector('.down').disabled = !item.nextElementSibling;
    }
    onChange();
  }

  /** Moving the neighbour and not the item keeps the focus in the item. */
  function actionsFor(item, name) {
    const action = (className, text, ariaLabel, change) =>
      element(
        'button',
        {
          type: 'button',
          className,
          ariaLabel,
          title: ariaLabel,
          onclick: ({ target }) => {
            change();
            changed();
            if (!item.isConnected) focusWhenEmpty.focus();
            else if (target.disabled) item.querySelector('button:enabled').focus();
          },
        },
        text,
      );
    return [
      action('up', '↑', `Move ${name} up`, () => item.after(item.previousElementSibling)),
      action('down', '↓', `Move ${name} down`, () => item.before(item.nextElementSibling)),
      action('remove', '×', `Remove ${name}`, () => item.remove()),
    ];
  }

  return {
    add({ name, summary, args, example }) {
      const item = element('li');
      item.dataset.operation = name;
      item.append(
        element('div', { className: 'row' }, element('strong', {}, name), ...actionsFor(item, name)),
        element('p', { className: 'hint' }, summary),
        element('div', { className: 'fields' }, ...fieldsFor(args, example)),
      );
      list.append(item);
      changed();
      return item;
    },

    /** The value of `ops`, and the second images that it names. `fallback` stands in for an image not yet chosen. */
    read(fallback) {
      const parts = new Map();
      const partFor = ({ files }) => {
        const name = `image${parts.size + 2}`;
        parts.set(name, files[0] ?? fallback);
        return name;
      };
      const calls = [...list.children].map(
        (item) =>
          `${item.dataset.operation}(${valuesIn(item, partFor)
            .map((pair) => pair.join('='))
            .join()})`,
      );
      return { ops: calls.join(), parts };
    },
  };
}
