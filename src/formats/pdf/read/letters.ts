import { allocate, runtimeOf, type Library } from './instance.js';

// Runs isolated. Finds the text of a page that is in fonts which the file does not hold.

const INVISIBLE_MODES = [3, 7];
const MAX_NAME_BYTES = 256;
const INKLESS = /[\s\p{Default_Ignorable_Code_Point}\p{Cc}]/u;
const [SPACE, MAX_CODE_POINT] = [0x20, 0x10ffff];

/** What a page shows in one such font. */
export interface FontUse {
  /** Its name in the file. */
  readonly name: string;
  /** That of the font that was drawn in its place. */
  readonly family: string;
  readonly characters: readonly string[];
  /** Those of them that were drawn as nothing. */
  readonly blank: readonly string[];
  /** Whether it has codes of which the file does not say what characters they are. */
  readonly unmapped: boolean;
}

/** A font of type 3 has no font file, as its glyphs are drawings in the PDF. */
function isSubstituted(pdfium: Library, font: number, scratch: number): boolean {
  if (pdfium.FPDFFont_GetIsEmbedded(font) !== 0 || !pdfium.FPDFFont_GetFontData(font, 0, 0, scratch))
    return false;
  return runtimeOf(pdfium).getValue(scratch, 'i32') > 0;
}

/** `text` is PDFium's handle for the text of a page. */
export function lettersOf(pdfium: Library, text: number): FontUse[] {
  const scratch = allocate(pdfium, MAX_NAME_BYTES);
  const fonts = new Map<number, { codePoints: Set<number>; unmapped: boolean } | undefined>();
  for (let index = pdfium.FPDFText_CountChars(text) - 1; index >= 0; index--) {
    const object = pdfium.FPDFText_GetTextObject(text, index);
    const font = pdfium.FPDFTextObj_GetFont(object);
    if (!fonts.has(font))
      fonts.set(
        font,
        isSubstituted(pdfium, font, scratch) ? { codePoints: new Set(), unmapped: false } : undefined,
      );
    const use = fonts.get(font);
    if (!use || INVISIBLE_MODES.includes(pdfium.FPDFTextObj_GetTextRenderMode(object))) continue;
    const code = Math.min(pdfium.FPDFText_GetUnicode(text, index) >>> 0, MAX_CODE_POINT);
    if (pdfium.FPDFText_HasUnicodeMapError(text, index) !== 1) use.codePoints.add(code);
    else use.unmapped ||= code > SPACE;
  }
  const nameOf = (length: number): string =>
    length > 0 && length <= MAX_NAME_BYTES ? runtimeOf(pdfium).UTF8ToString(scratch) : '';
  return [...fonts].flatMap(([font, use]) => {
    if (!use) return [];
    const characters = [...use.codePoints]
      .map((one) => String.fromCodePoint(one))
      .filter((one) => !INKLESS.test(one));
    return {
      name: nameOf(pdfium.FPDFFont_GetBaseFontName(font, scratch, MAX_NAME_BYTES)),
      family: nameOf(pdfium.FPDFFont_GetFamilyName(font, scratch, MAX_NAME_BYTES)),
      characters,
      blank: characters.filter((one) => pdfium.FPDFFont_GetGlyphPath(font, one.codePointAt(0) ?? 0, 1) === 0),
      unmapped: use.unmapped,
    };
  });
}
