import { withoutLigatures } from '../../../fonts/face.js';
import { keyOf } from '../../../fonts/families.js';
import { byNearness, installedFonts, type FontRequest, type Run } from '../../../fonts/font-set.js';
import type { Face } from '../../../fonts/installed.js';
import { FONT_WIDTHS } from '../css/properties.js';
import { familiesIn } from '../css/shorthands.js';
import { parseValues, urlOf } from '../css/syntax.js';
import { dataOf } from '../data-url.js';
import { expectParsing } from '../memory.js';
import type { Styled, StyledDocument } from './styles.js';
import { FontUnpacker } from './web-fonts.js';

const MAX_EMBEDDED_FONTS = 256;

/** By the family that `@font-face` gives them. A list is empty if none of its files could be read. */
type OwnFaces = ReadonlyMap<string, readonly Face[]>;

/** The fonts whose bytes are in the drawing. */
export async function readOwnFaces(fontFaces: StyledDocument['fontFaces']): Promise<OwnFaces> {
  const families = new Map<string, Face[]>();
  const unpacker = new FontUnpacker();
  for (const declarations of fontFaces.slice(0, MAX_EMBEDDED_FONTS)) {
    const value = (wanted: string): string =>
      declarations.findLast(({ name }) => name === wanted)?.value ?? '';
    const family = keyOf(familiesIn(value('font-family')).at(0) ?? '');
    for (const file of parseValues(value('src')).flatMap((source) => dataOf(urlOf(source) ?? '') ?? [])) {
      const face = await unpacker.faceOf(file);
      families.set(family, [...(families.get(family) ?? []), ...(face ? [face] : [])]);
      if (face) break;
    }
  }
  return families;
}

/** Chooses the faces of one drawing, and collects those that the library must be given. */
export class DrawingFonts {
  /** Whether some character is in no font or was lost to a wrong encoding, or a font cannot be read. */
  incomplete = false;

  private readonly used = new Set<Face>();
  private readonly requests = new Map<Styled['values'], FontRequest>();
  private mixesFamilies = false;

  constructor(
    private readonly folders: readonly string[],
    private readonly own: OwnFaces,
  ) {}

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

  /** The drawing's own faces come first, all of a family, as each may have only some characters. */
  runsOf(text: string, owner: Styled): readonly Run[] {
    expectParsing(text);
    const request = this.requestOf(owner);
    const own = request.families.map((name) => this.own.get(keyOf(name)));
    const first = own.flatMap((faces) => byNearness(faces ?? [], request));
    const { runs, complete } = installedFonts(this.folders).runsOf(text, request, first);
    this.incomplete ||= !complete || text.includes('\ufffd') || own[0]?.length === 0;
    return runs;
  }

  /** Notes the faces of one text. */
  use(faces: readonly Face[]): void {
    for (const face of faces) this.used.add(face);
    this.mixesFamilies ||= faces.some(({ family }) => family !== faces[0].family);
  }

  /** The library drops a line whose fonts make different numbers of glyphs of it, as they do where one has ligatures. */
  files(): Uint8Array[] {
    return [...this.used].map((face) =>
      this.mixesFamilies ? withoutLigatures(face.bytes(), face) : face.bytes(),
    );
  }
}

/** The attributes that make the library take just this face. */
export const attributesFor = (face: Face): Map<string, string> =>
  new Map([
    ['font-family', `'${face.family}'`],
    ['font-weight', String(100 * Math.min(Math.max(Math.round(face.weight / 100), 1), 9))],
    ['font-style', face.slant],
    ['font-stretch', FONT_WIDTHS[face.width - 1]],
  ]);
