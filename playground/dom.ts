type Tags = HTMLElementTagNameMap;

/** An element that the page is known to have. */
export function byId(id: string): HTMLElement;
export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind;
export function byId(id: string, kind: new () => HTMLElement = HTMLElement): HTMLElement {
  const found = document.getElementById(id);
  if (found instanceof kind) return found;
  throw new Error(`The page has no ${kind.name} #${id}.`);
}

/** Makes an element. Strings among the children become text, never markup. */
export function element<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Tags[Tag]> = {},
  ...children: (Node | string)[]
): Tags[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const button = (
  text: string,
  onclick: () => void,
  properties: Partial<HTMLButtonElement> = {},
): HTMLButtonElement => element('button', { type: 'button', onclick, ...properties }, text);

/** The style sheet places things by these. The content policy allows no `style` attribute. */
export function setVariables(node: HTMLElement, variables: Readonly<Record<string, string | number>>): void {
  for (const [name, value] of Object.entries(variables)) node.style.setProperty(`--${name}`, String(value));
}

/** Opens the browser's file chooser. */
export function chooseFile(use: (file: File) => void): void {
  const input = element('input', { type: 'file' });
  input.onchange = () => [...(input.files ?? [])].forEach(use);
  input.click();
}

/** Makes a link save a blob, and lets go of the one that it had. */
export function offerDownload(link: HTMLAnchorElement, blob: Blob, name: string): void {
  URL.revokeObjectURL(link.href);
  Object.assign(link, { href: URL.createObjectURL(blob), download: name, hidden: false });
}

/** Keeps the order in which the keys first appear. */
export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  return [...new Set(items.map(keyOf))].map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}
