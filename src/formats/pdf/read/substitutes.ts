import { keyOf, sameWidthFamilies } from '../../../fonts/families.js';
import { installedFonts, type FontRequest, type FontSet } from '../../../fonts/font-set.js';
import type { Face } from '../../../fonts/installed.js';
import type { FontUse } from './letters.js';
import type { FontSource, WantedFont } from './system-fonts.js';

// Runs isolated. Chooses the installed faces that stand for the fonts which a PDF names but does not hold.

/** By Windows' character set: letters that a font for it must have, and the region in the names of Noto's fonts. */
const CHARSETS = new Map<number, { sample: string; region?: string }>([
  [128, { sample: '\u3042\u732b', region: 'JP' }],
  [129, { sample: '\ud55c', region: 'KR' }],
  [134, { sample: '\u6c49', region: 'SC' }],
  [136, { sample: '\u6f22', region: 'TC' }],
  [161, { sample: '\u03b1' }],
  [177, { sample: '\u05d0' }],
  [178, { sample: '\u0628' }],
  [204, { sample: '\u0436' }],
  [222, { sample: '\u0e01' }],
  [238, { sample: '\u0159' }],
]);

/** Families that PDFs often name, and that an installed one may stand for. */
const WITH_TWINS = ['Calibri', 'Cambria', 'Georgia', 'Verdana'];
/** Where a built-in font lacks such a letter, PDFium may draw it in plain Arial, which would not match the rest. */
const BEYOND_BUILT_IN = /(?![\0-\xff\ufb01\ufb02])\p{L}/u;
/** Their codes stand for pictures, which no other font has. */
const DINGBATS = /(wing|web)dings/i;

/** PDFium asks for a font by its family, and for Arial or Times New Roman by the standard font's name. */
const STANDARD_NAMES: readonly (readonly [RegExp, string])[] = [
  [/narrow|condensed/, 'narrow'],
  [/^(arial(?!unicode)|helvetica)/, 'helvetica'],
  [/^times/, 'times'],
  [/^courier/, 'courier'],
];

/** The start of this is the same for a font's name in the file and for the name that PDFium asks for. */
function stemOf(name: string): string {
  const key = keyOf(name.replace(/^([A-Z]{6}\+|@)/, ''));
  return STANDARD_NAMES.find(([pattern]) => pattern.test(key))?.[1] ?? key;
}

function requestFor({ name, weight, italic, charset, kind }: WantedFont, fonts: FontSet): FontRequest {
  const region = CHARSETS.get(charset)?.region;
  const regional = region ? [`Noto ${kind === 'serif' ? 'Serif' : 'Sans'} CJK ${region}`] : [];
  // PDFium narrows glyphs to the file's widths, except for a standard font. In place of Times, other serifs would overlap.
  const families =
    stemOf(name) === 'times'
      ? [...sameWidthFamilies(name).filter((one) => fonts.has(one)), 'sans-serif']
      : [name, ...regional, kind];
  return {
    families,
    weight: /bold|black|heavy/i.test(name) ? 700 : weight || 400,
    italic: italic || /italic|oblique/i.test(name),
  };
}

const hasGlyph = (face: Face | undefined, character: string): boolean =>
  face?.covers(character.codePointAt(0) ?? 0) === true;

export class Substitutes implements FontSource {
  /** Whether `review` has found a face with more of some font's characters, so that drawing again would help. */
  improved = false;

  /** What has been given for each font that PDFium has asked for. */
  private readonly given = new Map<WantedFont, Face | undefined>();
  /** By the name that PDFium asks for: all the characters of the fonts that lacked some. */
  private readonly needed = new Map<string, ReadonlySet<string>>();

  constructor(private readonly folders: readonly string[]) {}

  families(): string[] {
    return [...installedFonts(this.folders).familyKeys, ...WITH_TWINS, ...this.needed.keys()].filter(Boolean);
  }

  faceFor(font: WantedFont): Face | undefined {
    const face = this.choose(font);
    this.given.set(font, face);
    return face;
  }

  /** Notes what the page's text needs, and says whether every glyph was there. */
  review(uses: readonly FontUse[]): boolean {
    return uses.map((use) => this.reviewFont(use)).every(Boolean);
  }

  private reviewFont({ name, family, characters, blank, unmapped }: FontUse): boolean {
    const given = [...this.given.values()].find((face) => face?.family === family);
    if (DINGBATS.test(name)) return given !== undefined;
    const lacked = given ? characters.filter((one) => !hasGlyph(given, one)) : blank;
    const wanted = given ? lacked : [...lacked, ...characters.filter((one) => BEYOND_BUILT_IN.test(one))];
    // Codes that mean no character are taken as numbers of glyphs, and most TrueType fonts number ASCII alike.
    const wantsTrueType = unmapped && !given;
    if (wanted.length > 0 || wantsTrueType) {
      const stem = stemOf(name);
      for (const font of [...this.given.keys()].filter((one) => stem.startsWith(stemOf(one.name)))) {
        this.needed.set(font.name, new Set([...(this.needed.get(font.name) ?? []), ...characters]));
        const face = this.choose(font);
        this.improved ||= wantsTrueType || wanted.some((one) => hasGlyph(face, one));
      }
    }
    return lacked.length === 0 && !unmapped;
  }

  /** PDFium's own fonts take the widths that the file gives, so they stay unless the named font is there or letters are missing. */
  private choose(font: WantedFont): Face | undefined {
    const fonts = installedFonts(this.folders);
    const needed = this.needed.get(font.name);
    const sample = CHARSETS.get(font.charset)?.sample;
    const request = requestFor(font, fonts);
    if (needed ?? sample) return fonts.faceForAll([...(needed ?? []), sample ?? ''].join(''), request);
    const family = [font.name, ...sameWidthFamilies(font.name)].find((name) => fonts.has(name));
    return family === undefined ? undefined : fonts.faceForAll('', { ...request, families: [family] });
  }
}
