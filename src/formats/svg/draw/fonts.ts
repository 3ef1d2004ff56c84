import { withoutLigatures } from '../../../fonts/face.js';
import { keyOf } from '../../../fonts/families.js';
import { FontSet, installedFonts, type FontRequest, type Run } from '../../../fonts/font-set.js';
import { faceInMemory, type Face } from '../../../fonts/installed.js';
import { matchesAt } from '../../../image/byte-reader.js';
import { FONT_WIDTHS } from '../css/properties.js';
import { familiesIn } from '../css/shorthands.js';
import { parseValues, urlOf } from '../css/syntax.js';
import { dataOf } from '../data-url.js';
import type { StyledDocument, Styled } from './styles.js';

const MAX_EMBEDDED_FONTS = 64;

/** Chooses the faces of one drawing, and collects those that the library must be given. */
export class DrawingFonts {
  /** Whether some character is in no font or was lost to a wrong encoding, or a font cannot be read. */
  incomplete = false;

  private readonly used = new Set<Face>();
  private readonly requests = new Map<Styled['values'], FontRequest>();
  private readonly embedded: FontSet;
  /** WOFF2 files by their family. Only the library can look inside them. */
  private readonly packed = new Map<string, Uint8Array[]>();
  private readonly usedPacked = new Set<Uint8Array>();
  private readonly declaredAs = new Map<Face, Face>();
  private readonly unreadable = new Set<string>();
  private mixesFamilies = false;

  constructor(
    private readonly folders: readonly string[],
    fontFaces: StyledDocument['fontFaces'],
  ) {
    for (const declarations of fontFaces.slice(0, MAX_EMBEDDED_FONTS)) {
      const value = (wanted: string): string =>
        declarations.findLast(({ name }) => name === wanted)?.value ?? '';
      const family = familiesIn(value('font-family')).at(0) ?? '';
      for (const file of parseValues(value('src')).flatMap((source) => dataOf(urlOf(source) ?? '') ?? [])) {
        const face = faceInMemory(file);
        if (face) this.declaredAs.set({ ...face, family, names: [] }, face);
        else if (matchesAt(file, 'wOF2'))
          this.packed.set(keyOf(family), [...(this.packed.get(keyOf(family)) ?? []), file]);
        else this.unreadable.add(keyOf(family));
      }
    }
    this.embedded = new FontSet([...this.declaredAs.keys()]);
  }

  requestOf({ values }: Styled): FontRequest {
    const request = this.requests.get(values) ?? {
      families: familiesIn(values['font-family']),
      weight: Math.min(Math.max(Number(values['font-weight']), 1), 1000),
      italic: values['font-style'] !== 'normal',
      width: FONT_WIDTHS.indexOf(values['font-stretch']) + 1,
    };
    this.requests.set(values, request);
    return request;
  }

  /** With `ownFonts`, those that the drawing brings come first. */
  runsOf(text: string, owner: Styled, ownFonts = false): readonly Run[] {
    const request = this.requestOf(owner);
    const first = ownFonts
      ? this.embedded.nearestFaces(request).flatMap((face) => this.declaredAs.get(face) ?? [])
      : [];
    const { runs, complete } = installedFonts(this.folders).runsOf(text, request, first);
    this.incomplete ||= (!complete && this.packedFor(owner) === undefined) || text.includes('\ufffd');
    this.incomplete ||= this.unreadable.has(keyOf(request.families[0] ?? '')) && !this.hasOwnFont(owner);
    return runs;
  }

  /** Whether the element asks for a font that the drawing brings. */
  hasOwnFont(owner: Styled): boolean {
    return (
      this.embedded.nearestFaces(this.requestOf(owner)).length > 0 || this.packedFor(owner) !== undefined
    );
  }

  /** Notes the faces of one text. */
  use(faces: readonly Face[]): void {
    for (const face of faces) this.used.add(face);
    this.mixesFamilies ||= faces.some(({ family }) => family !== faces[0].family);
  }

  /** The attributes that make the library take just this face. */
  attributesFor(face: Face, owner: Styled): Map<string, string> {
    const packed = this.packedFor(owner);
    for (const file of this.packed.get(keyOf(packed ?? '')) ?? []) this.usedPacked.add(file);
    return new Map([
      ['font-family', [...(packed ? [packed] : []), face.family].map((name) => `'${name}'`).join(',')],
      ['font-weight', String(100 * Math.min(Math.max(Math.round(face.weight / 100), 1), 9))],
      ['font-style', face.slant],
      ['font-stretch', FONT_WIDTHS[face.width - 1]],
    ]);
  }

  /** The library drops a line whose fonts make different numbers of glyphs of it, as they do where one has ligatures. */
  files(): Uint8Array[] {
    const bytesOf = (face: Face): Uint8Array =>
      this.mixesFamilies ? withoutLigatures(face.bytes(), face) : face.bytes();
    return [...[...this.used].map(bytesOf), ...this.usedPacked];
  }

  private packedFor(owner: Styled): string | undefined {
    return this.requestOf(owner).families.find((name) => this.packed.has(keyOf(name)));
  }
}
