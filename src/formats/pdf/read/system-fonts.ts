import { withoutMacintoshMaps } from '../../../fonts/face.js';
import type { Face } from '../../../fonts/installed.js';
import type { Heap } from '../../../image/heap.js';
import { heapOf, runtimeOf, store, type Library } from './instance.js';

// Runs isolated. PDFium's FPDF_SYSFONTINFO, from fpdf_sysfontinfo.h: the callbacks through which it gets a font that
// the file does not hold. A font's name is only compared with those of the installed faces, and is never a path.

const VERSION = 1;
const WHOLE_FILE = 0;
const ANSI_CHARSET = 0;
const [FIXED_PITCH, ROMAN] = [1 << 0, 1 << 4];

export interface WantedFont {
  /** Without spaces, and without a style unless it is one of the 14 standard fonts. */
  readonly name: string;
  readonly weight: number;
  readonly italic: boolean;
  /** Windows' number for a character set. */
  readonly charset: number;
  readonly kind: 'monospace' | 'serif' | 'sans-serif';
}

export interface FontSource {
  /** PDFium reads a style from a font's name, as in `Tahoma,Bold`, only for these families. */
  families(): readonly string[];
  /** Where this gives no face, PDFium takes a built-in font. */
  faceFor(font: WantedFont): Face | undefined;
}

export function provideFonts(pdfium: Library, source: FontSource, heap: Heap): void {
  /** A handle is an index into this, plus one. */
  const faces: Face[] = [];
  const sizes = new Map<Face, number>();

  function enumFonts(mapper: number): void {
    for (const family of source.families())
      pdfium.FPDF_AddInstalledFont(mapper, store(pdfium, Buffer.from(`${family}\0`)), ANSI_CHARSET);
  }

  function mapFont(weight: number, italic: number, charset: number, pitch: number, name: number): number {
    const kind = pitch & FIXED_PITCH ? 'monospace' : pitch & ROMAN ? 'serif' : 'sans-serif';
    const face = source.faceFor({
      name: runtimeOf(pdfium).UTF8ToString(name),
      weight,
      italic: italic !== 0,
      charset,
      kind,
    });
    return face ? faces.indexOf(face) + 1 || faces.push(face) : 0;
  }

  /** A call with too little room asks for the length. */
  function copyOut(bytes: Uint8Array, buffer: number, room: number): number {
    if (room >= bytes.length) heapOf(pdfium).set(bytes, buffer >>> 0);
    return bytes.length;
  }

  function getFontData(handle: number, table: number, buffer: number, room: number): number {
    if (table !== WHOLE_FILE) return 0;
    const face = faces[handle - 1];
    const known = sizes.get(face);
    if (known !== undefined && room < known) return known;
    // Given a Macintosh map, PDFium would look a TrueType font's codes up in that, whatever their encoding says.
    const file = withoutMacintoshMaps(face.bytes(), face);
    heap.charge(file.length);
    sizes.set(face, copyOut(file, buffer, room));
    heap.drop(file.length);
    return file.length;
  }

  /** PDFium keeps one copy of a file for each name. */
  function getFaceName(handle: number, buffer: number, room: number): number {
    const { names, family } = faces[handle - 1];
    return copyOut(Buffer.from(names.at(-1) ?? family), buffer, room);
  }

  /** Each takes the structure's own address first. */
  const callback = (work: (...values: number[]) => unknown, signature: string): number =>
    runtimeOf(pdfium).addFunction((_self: number, ...values: number[]) => work(...values), signature);
  const fields = {
    version: VERSION,
    Release: 0,
    EnumFonts: callback(enumFonts, 'vii'),
    MapFont: callback(mapFont, 'iiiiiiii'),
    GetFont: 0,
    GetFontData: callback(getFontData, 'iiiiii'),
    GetFaceName: callback(getFaceName, 'iiiii'),
    GetFontCharset: 0,
    DeleteFont: 0,
  };
  pdfium.FPDF_SetSystemFontInfo(store(pdfium, Uint32Array.from(Object.values(fields))));
}
