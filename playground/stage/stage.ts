import { byId, element } from '../dom.js';
import { Camera } from './camera.js';
import { steerCamera, steerSplit } from './gestures.js';
import type { View } from './view.js';

/** Something to do on the picture. Its overlay covers the picture exactly. */
export interface Tool {
  readonly overlay: HTMLElement;
  readonly prompt: string;
}

/** Two pictures under the split, or a result that is no picture. */
type Shown = { readonly before: View; readonly after: View } | HTMLElement;

/** The large picture. */
export class Stage {
  private readonly node = byId('stage');
  private readonly camera = new Camera(this.node, byId('zoom'));
  readonly splitAt = steerSplit(this.node, byId('split'));
  private shown: Shown = element('p');
  private onToolClosed?: () => void;

  constructor() {
    steerCamera(this.node, this.camera);
    byId('done').onclick = () => this.closeTool();
    document.addEventListener('keydown', ({ key }) => key === 'Escape' && this.closeTool());
  }

  /** While a tool is open, it waits behind that. */
  show(shown: Shown): void {
    this.shown = shown;
    if (this.onToolClosed) return;
    this.node.dataset.mode = shown instanceof HTMLElement ? 'plain' : 'split';
    if (shown instanceof HTMLElement) return byId('plain').replaceChildren(shown);
    byId('plain').replaceChildren();
    const { before, after } = shown;
    byId('before').replaceChildren(before.image);
    byId('after').replaceChildren(after.image);
    // An element can be in one place only.
    if (before.image === after.image) this.node.dataset.mode = 'single';
    this.camera.frame(after);
  }

  openTool(view: View, { overlay, prompt }: Tool, onClosed: () => void): void {
    this.onToolClosed = onClosed;
    this.node.dataset.mode = 'tool';
    byId('prompt').textContent = prompt;
    byId('tool').replaceChildren(view.image, overlay);
    this.camera.frame(view);
    this.camera.fit();
    overlay.focus({ preventScroll: true });
  }

  closeTool(): void {
    const { onToolClosed } = this;
    if (!onToolClosed) return;
    this.onToolClosed = undefined;
    byId('tool').replaceChildren();
    this.show(this.shown);
    this.camera.fit();
    onToolClosed();
  }
}
