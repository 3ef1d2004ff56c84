import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { bindgenScript } from '../image/bindgen-script.js';
import { InstanceSlot, type Heap } from '../image/heap.js';
import type { Size } from '../image/picture.js';
import {
  RustHeap,
  withRustInstance,
  type Portion,
  type RustExports,
  type RustLibrary,
} from '../image/rust-heap.js';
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
  readonly children: readonly Measured[];
}

interface Renderer {
  registerFont(font: { name: string; data: Uint8Array }): Promise<unknown>;
  measure(box: Box, options: object): Promise<Measured>;
  render(box: Box, options: object): Promise<Uint8Array>;
  renderSvg(box: Box, options: object): Promise<string>;
}

interface Library {
  initSync(options: { module: WebAssembly.Module }): RustExports;
  Renderer: new () => Renderer;
}

let script: (() => Library) | undefined;
let compiled: WebAssembly.Module | undefined;

export class Typesetter {
  private static readonly library: RustLibrary<Typesetter> = {
    slot: new InstanceSlot(),
    instantiate: (bytes) => new Typesetter(bytes),
  };

  readonly rust: RustHeap;
  private readonly renderer: Renderer;
  private readonly names = new Map<Face, string>();

  private constructor(bytes: number) {
    const path = createRequire(import.meta.url).resolve('@takumi-rs/wasm');
    compiled ??= new WebAssembly.Module(readFileSync(join(dirname(path), '../pkg/takumi_wasm_bg.wasm')));
    const library = (script ??= bindgenScript(path))();
    this.rust = new RustHeap(library.initSync({ module: compiled }), bytes);
    this.renderer = new library.Renderer();
  }

  /** Lends an instance, which keeps its fonts for the next call unless it has failed or grown large. */
  static use<Result>(
    heap: Heap,
    portion: Portion,
    work: (typesetter: Typesetter) => Promise<Result>,
  ): Promise<Result> {
    return withRustInstance(Typesetter.library, heap, portion, work);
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
  async spans(runs: readonly Run[], emojiOpacity = 1): Promise<Box[]> {
    const spans: Box[] = [];
    for (const { text, face } of runs) {
      const faded = face.colour && emojiOpacity < 1 && { opacity: emojiOpacity };
      spans.push({
        type: 'text',
        text,
        style: { display: 'inline', fontFamily: await this.familyOf(face), ...faded },
      });
    }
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
