import { segments } from '../controls/choices.js';
import { button, byId, element, setVariables } from '../dom.js';
import { catalog, formatLabel, parameterNamed } from '../service/catalog.js';
import type { RecipeData, Texts } from '../service/data.js';
import type { Input } from '../service/input.js';
import { imageOf } from '../stage/view.js';
import { changeText, sizeText } from './bytes.js';

const FORMATS = ['jpeg', 'webp', 'avif'];
const QUALITIES = parameterNamed('q')?.names ?? [];

/** These would make the formats differ in more than their coding. */
const UNEQUAL = [
  'maxbytes',
  ...catalog.parameters.filter(({ group }) => group === 'Encoder').map(({ name }) => name),
];

function tileFor(format: string, choose: () => void) {
  const [detail, size, change] = [element('span', { className: 'detail' }), element('b'), element('small')];
  const node = button('', choose, { className: 'tile' });
  node.dataset.format = format;
  const name = element('span', { className: 'format' }, formatLabel(format));
  node.append(detail, name, change, size, element('i', { className: 'bar' }));
  return { format, node, detail, size, change };
}

/** JPEG, WebP and AVIF side by side, at one named quality. */
export class Strip {
  private quality = 'medium';
  private options: Texts = {};
  private readonly tiles = FORMATS.map((format) =>
    tileFor(format, () => this.choose(this.optionsFor(format))),
  );
  private readonly qualities = segments(
    QUALITIES.map((value) => ({ value })),
    { label: 'Quality to compare at', value: this.quality, set: (q) => this.choose({ ...this.options, q }) },
  );

  /** `choose` gets the options that the recipe should have from now on. */
  constructor(private readonly choose: (options: Texts) => void) {
    byId('qualities').append(this.qualities.node);
    byId('tiles').append(...this.tiles.map(({ node }) => node));
  }

  private optionsFor(format: string): Texts {
    const shared = Object.entries(this.options).filter(([name]) => !UNEQUAL.includes(name));
    return { ...Object.fromEntries(shared), format, q: this.quality };
  }

  /** Marks the figures as out of date. */
  reset(options: Texts): void {
    this.options = options;
    if (QUALITIES.includes(options.q)) this.quality = options.q;
    this.qualities.show(this.quality);
    const plain = options.q === this.quality && !UNEQUAL.some((name) => name in options);
    for (const { node, format } of this.tiles) {
      node.ariaPressed = String(plain && options.format === format);
      node.ariaBusy = 'true';
    }
  }

  /** Empties the figures, which no result will follow. */
  clear(): void {
    for (const { node, detail, size, change } of this.tiles) {
      for (const part of [detail, size, change]) part.replaceChildren();
      setVariables(node, { bytes: 0 });
      node.ariaBusy = 'false';
    }
  }

  /** One request at a time, so that the page takes no more than one worker. */
  async fill(input: Input, { steps }: RecipeData, signal: AbortSignal): Promise<void> {
    const { bytes } = await input.facts();
    let largest = 1;
    for (const { format, node, detail, size, change } of this.tiles) {
      const recipe = { steps, options: this.optionsFor(format) };
      const blob = (await input.transform(recipe, { signal }).catch(() => undefined))?.blob;
      const image = blob && (await imageOf(blob));
      signal.throwIfAborted();
      detail.replaceChildren(image ?? '');
      size.textContent = blob ? sizeText(blob.size) : 'failed';
      change.textContent = blob && bytes ? changeText(bytes, blob.size) : '';
      largest = Math.max(largest, blob?.size ?? 0);
      setVariables(node, { bytes: blob?.size ?? 0 });
      setVariables(byId('tiles'), { largest });
      node.ariaBusy = 'false';
    }
  }
}
