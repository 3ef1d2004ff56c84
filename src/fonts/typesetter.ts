import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Size } from '../image/picture.js';
import type { Run } from './font-set.js';
import type { Face } from './installed.js';

// Takumi lays out, shapes and draws text. It would fetch a font that is given as a URL, so it gets only bytes;
// and its nodes are data, so no text is ever parsed as markup.

/** CSS properties, under their JavaScript names. */
export type Style = Readonly<Record<string, string | number | undefined>>;

export type Box =
  | { readonly type: 'container'; readonly style: Style; readonly children: readonly Box[] }
  | { readonly type: 'text'; readonly style: Style; readonly text: string };

export interface Measured extends Size {
  /** The pieces of its lines, each in one font, with any space that ends it. */
  readonly runs: readonly { readonly text: string; readonly width: number }[];
}

interface Renderer {
  registerFont(font: { name: string; data: Uint8Array }): Promise<unknown>;
  measure(box: Box, options: object): Promise<Measured>;
  render(box: Box, options: object): Promise<Uint8Array>;
  renderSvg(box: Box, options: object): Promise<string>;
}

interface Library {
  initSync(options: { module: WebAssembly.Module }): { memory: WebAssembly.Memory };
  Renderer: new () => Renderer;
}

const MAX_KEPT_HEAP_BYTES = 160 << 20;

let compiled: WebAssembly.Module | undefined;
let kept: Typesetter | undefined;

export class Typesetter {
  private readonly renderer: Renderer;
  private readonly memory: WebAssembly.Memory;
  private readonly names = new Map<Face, string>();

  /** The package keeps its instance in a variable, so a fresh one takes a fresh copy of its script. */
  private constructor() {
    const require = createRequire(import.meta.url);
    const path = require.resolve('@takumi-rs/wasm');
    compiled ??= new WebAssembly.Module(readFileSync(join(dirname(path), '../pkg/takumi_wasm_bg.wasm')));
    Reflect.deleteProperty(require.cache, path);
    const library = require(path) as Library;
    this.memory = library.initSync({ module: compiled }).memory;
    this.renderer = new library.Renderer();
  }

  /** Lends an instance, which keeps its fonts for the next call unless it has failed or grown large. */
  static async use<Result>(work: (typesetter: Typesetter) => Promise<Result>): Promise<Result> {
    const typesetter = kept ?? new Typesetter();
    kept = undefined;
    const result = await work(typesetter);
    if (typesetter.memory.buffer.byteLength <= MAX_KEPT_HEAP_BYTES) kept = typesetter;
    return result;
  }

  /** The name under which a style can ask for this face. */
  async familyOf(face: Face): Promise<string> {
    const known = this.names.get(face);
    if (known) return known;
    const name = `face${this.names.size}`;
    await this.renderer.registerFont({ name, data: face.bytes() });
    this.names.set(face, name);
    return name;
  }

  /** Inline text, each run in its own face. */
  async spans(runs: readonly Run[]): Promise<Box[]> {
    const spans: Box[] = [];
    for (const { text, face } of runs)
      spans.push({ type: 'text', text, style: { display: 'inline', fontFamily: await this.familyOf(face) } });
    return spans;
  }

  measure(box: Box): Promise<Measured> {
    return this.renderer.measure(box, { fontFamilies: [] });
  }

  /** RGBA with straight alpha. */
  pixels(box: Box, { width, height }: Size): Promise<Uint8Array> {
    return this.renderer.render(box, { width, height, format: 'raw', fontFamilies: [] });
  }

  /** An SVG whose glyphs are paths and pictures. */
  outlines(box: Box, size?: Size): Promise<string> {
    return this.renderer.renderSvg(box, { ...size, fontFamilies: [] });
  }
}

const RIGHT_TO_LEFT = /^\P{L}*[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/u;

/** That of its first letter. */
export const directionOf = (text: string): 'ltr' | 'rtl' => (RIGHT_TO_LEFT.test(text) ? 'rtl' : 'ltr');
