import { button, byId, element } from '../dom.js';
import type { AccessData, RecipeData } from '../service/data.js';
import type { Size } from '../stage/view.js';
import { curlSnippet, signSnippet, srcsetSnippet, urlSnippet } from './snippets.js';

const CONFIRM_MS = 1500;

export interface Shared {
  readonly recipe: RecipeData;
  readonly access: AccessData;
  /** `source/path`, or empty. */
  readonly path: string;
  /** The upload, if the result came from one. */
  readonly file?: File;
  readonly output: string;
  readonly size?: Size;
}

function snippet(id: string, title: string, action: string, text: string): HTMLElement {
  const code = element('pre', { id, tabIndex: 0 }, text);
  const copy = button(action, () => void put(), { ariaLive: 'polite' });
  async function put(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = 'Copied';
    } catch {
      // The clipboard is closed to pages on plain HTTP.
      getSelection()?.selectAllChildren(code);
      copy.textContent = 'Selected: now copy it';
    }
    setTimeout(() => (copy.textContent = action), CONFIRM_MS);
  }
  return element(
    'div',
    { className: 'snippet' },
    element('div', { className: 'row' }, element('h3', {}, title), copy),
    code,
  );
}

const hint = (text: string): HTMLElement => element('p', { className: 'hint' }, text);

function byUrl({ recipe, access, path, size }: Shared): HTMLElement[] {
  if (access.signed && path)
    return [
      snippet('sign', 'Signed URL', 'Copy command', signSnippet(path, recipe)),
      hint('Run this where SCANLINE_SIGNING_KEYS is set. It prints a URL that opens in a browser.'),
    ];
  if (!path) {
    const remedy =
      access.signed || access.sources.length > 0
        ? 'Name a file of a source, under Picture'
        : 'Start the service with SCANLINE_SOURCES=photos=file:///your/folder';
    return [hint(`An upload has no URL of its own. ${remedy}, to get one that opens in a browser.`)];
  }
  const url = urlSnippet(path, recipe);
  const open = element('a', { href: url, target: '_blank', rel: 'noopener' }, 'Open');
  const address = snippet('url', 'Image URL', 'Copy URL', url);
  address.querySelector('h3')?.after(open);
  const responsive = size && !access.presetsOnly;
  return [
    address,
    ...(responsive ? [snippet('srcset', 'HTML', 'Copy srcset', srcsetSnippet(path, recipe, size))] : []),
  ];
}

/** The ways to have the same result outside this page. */
export function showShare(shared?: Shared): void {
  if (!shared) return byId('share').replaceChildren(hint('There is no result to use yet.'));
  const { file, recipe, output } = shared;
  byId('share').replaceChildren(
    ...(file ? [snippet('curl', 'Upload', 'Copy curl', curlSnippet(file, recipe, output))] : []),
    ...byUrl(shared),
    snippet('link', 'This recipe', 'Copy link', location.href),
  );
}
