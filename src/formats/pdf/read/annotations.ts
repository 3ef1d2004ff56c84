import type { Region, Size } from '../../../image/picture.js';
import { Annotation, NORMAL_APPEARANCE, Subtype } from './annotation.js';
import { prepareFields, type SetText } from './fields.js';
import { readText, store, type Library } from './instance.js';

// Runs isolated. With a page, PDFium draws no form fields, and of the annotations that have no appearance stream
// only the simple marks.

/** Those that PDFium passes over unless it is told to make their appearance. */
const MADE_ON_REQUEST = [Subtype.freeText, Subtype.line, Subtype.polygon, Subtype.polyline, Subtype.stamp];
const WITH_TEXT = [Subtype.freeText, Subtype.stamp, Subtype.widget];
/** A form that is laid out by its scripts. Its pages hold only a notice. */
const DYNAMIC_XFA = 2;
const AS_DISPLAYED = 0;

const BEYOND_ASCII = /[^\0-\x7f\s\p{Default_Ignorable_Code_Point}]/gu;
/** PDFium sets all text from the left, and joins no letters. */
const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}]/u;

/** The visible annotations and form fields of a page. */
export class Annotations {
  private readonly visible: readonly Annotation[];
  private readonly widgets: readonly Annotation[];
  private readonly texts: readonly SetText[];
  private readonly allHaveAppearances: boolean;

  /** Gives an appearance to those that lack one, so it must come before the page is drawn. */
  constructor(
    private readonly pdfium: Library,
    private readonly document: number,
    private readonly page: number,
  ) {
    this.visible = Annotation.visibleOn(pdfium, page);
    this.widgets = this.ofKinds([Subtype.widget]);
    const bare = this.ofKinds(MADE_ON_REQUEST).filter(({ hasAppearance }) => !hasAppearance);
    this.allHaveAppearances = bare
      .map(({ handle }) => pdfium.EPDFAnnot_GenerateAppearance(handle))
      .every(Boolean);
    const notes = bare.filter(({ subtype }) => subtype === Subtype.freeText);
    this.texts = [
      ...notes.map((annotation) => ({ annotation, text: annotation.get('Contents') })),
      ...prepareFields(pdfium, document, page, this.widgets),
    ];
  }

  get hasFields(): boolean {
    return this.widgets.length > 0;
  }

  /** Draws over the page, which lies at `placement` in the bitmap and has `size` in points. */
  drawFields(bitmap: number, { x, y, width, height }: Region, size: Size, flags: number): void {
    const { pdfium, page } = this;
    const matrix = store(pdfium, Float32Array.of(width / size.width, 0, 0, height / size.height, x, y));
    // FPDF_FFLDraw would leave out a widget that has no name, and put a grey box around a button that is off.
    for (const { handle } of this.widgets)
      pdfium.EPDF_RenderAnnotBitmap(bitmap, page, handle, NORMAL_APPEARANCE, matrix, flags);
  }

  /** The text of the page and of its annotations. It merges them into the page, so it must come after drawing. */
  loadText(index: number): number {
    const { pdfium, document, page } = this;
    if (this.ofKinds(WITH_TEXT).length === 0) return pdfium.FPDFText_LoadPage(page);
    pdfium.FPDFPage_Flatten(page, AS_DISPLAYED);
    return pdfium.FPDFText_LoadPage(pdfium.FPDF_LoadPage(document, index));
  }

  /** Whether all have been drawn in full. `pageText` is from `loadText`. */
  areComplete(pageText: number): boolean {
    return (
      this.allHaveAppearances &&
      this.pdfium.FPDF_GetFormType(this.document) !== DYNAMIC_XFA &&
      this.texts.every((text) => this.isShown(text, pageText))
    );
  }

  /** PDFium leaves out the letters that it finds no encoding for. */
  private isShown({ annotation, text }: SetText, pageText: number): boolean {
    if (RIGHT_TO_LEFT.test(text)) return false;
    const doubtful = text.match(BEYOND_ASCII);
    if (!doubtful) return true;
    const { pdfium } = this;
    const { rectangle } = annotation;
    // This function counts in characters, and without the terminator.
    const shown = new Set(
      readText(
        pdfium,
        (buffer, bytes) => 2 + 2 * pdfium.FPDFText_GetBoundedText(pageText, ...rectangle, buffer, bytes / 2),
      ),
    );
    return doubtful.every((character) => shown.has(character));
  }

  private ofKinds(subtypes: readonly number[]): Annotation[] {
    return this.visible.filter(({ subtype }) => subtypes.includes(subtype));
  }
}
