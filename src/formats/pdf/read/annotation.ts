import { heapOf, readText, store, type Library } from './instance.js';

// Runs isolated. The numbers are those of PDFium's fpdf_annot.h.

export const Subtype = { freeText: 3, line: 4, polygon: 7, polyline: 8, stamp: 13, widget: 20 } as const;
export const NORMAL_APPEARANCE = 0;
const [HIDDEN, NO_VIEW] = [1 << 1, 1 << 5];

/** In the page's coordinates. */
export type Rectangle = readonly [left: number, top: number, right: number, bottom: number];

export class Annotation {
  readonly subtype: number;

  private constructor(
    private readonly pdfium: Library,
    readonly handle: number,
  ) {
    this.subtype = pdfium.FPDFAnnot_GetSubtype(handle);
  }

  static visibleOn(pdfium: Library, page: number): Annotation[] {
    return Array.from({ length: pdfium.FPDFPage_GetAnnotCount(page) }, (_, at) =>
      pdfium.FPDFPage_GetAnnot(page, at),
    )
      .filter((handle) => handle !== 0 && (pdfium.FPDFAnnot_GetFlags(handle) & (HIDDEN | NO_VIEW)) === 0)
      .map((handle) => new Annotation(pdfium, handle));
  }

  /** The length of the appearance stream for its present state, or zero. */
  get appearanceLength(): number {
    return Math.max(this.pdfium.FPDFAnnot_GetAP(this.handle, NORMAL_APPEARANCE, 0, 0) - 2, 0);
  }

  get hasAppearance(): boolean {
    return this.pdfium.EPDFAnnot_HasAppearanceStream(this.handle, NORMAL_APPEARANCE);
  }

  get rectangle(): Rectangle {
    const address = store(this.pdfium, new Float32Array(4));
    this.pdfium.FPDFAnnot_GetRect(this.handle, address);
    const [left, top, right, bottom] = new Float32Array(heapOf(this.pdfium).buffer, address, 4);
    return [left, top, right, bottom];
  }

  /** A string or a name of its own dictionary. */
  get(key: string): string {
    return readText(this.pdfium, (buffer, bytes) =>
      this.pdfium.FPDFAnnot_GetStringValue(this.handle, key, buffer, bytes),
    );
  }

  set(key: string, value: string): void {
    this.pdfium.FPDFAnnot_SetStringValue(this.handle, key, this.wide(value));
  }

  /** `content` is in the page's coordinates. */
  setAppearance(content: string): void {
    this.pdfium.FPDFAnnot_SetAP(this.handle, NORMAL_APPEARANCE, this.wide(content));
  }

  private wide(text: string): number {
    return store(this.pdfium, Buffer.from(`${text}\0`, 'utf16le'));
  }
}
