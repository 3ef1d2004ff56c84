import type { Annotation } from './annotation.js';
import { allocate, heapOf, readText, type Library } from './instance.js';

// Runs isolated. The numbers are those of PDFium's fpdf_formfill.h and fpdf_annot.h.

const Field = { checkBox: 2, radioButton: 3, comboBox: 4, text: 6, signature: 7 } as const;
const PASSWORD = 1 << 13;
const [BORDER_COLOUR, BACKGROUND_COLOUR] = [0, 1];

/** The form sets curly quotes and dashes in a Chinese font. PDFium's other way takes the field's own, which has WinAnsi. */
const PUNCTUATION = /[\u2000-\u206f]/;
const WESTERN = /^[\0-\xffŒœŠšŸŽžƒ–—‘’‚“”„†‡•…‰‹›€™]*$/;

/** Text that PDFium has had to set itself, as the file has no appearance for it or asks for a new one. */
export interface SetText {
  readonly annotation: Annotation;
  readonly text: string;
}

/** All that a signature without an appearance shows is its background and border. */
function frameOf(pdfium: Library, { handle, rectangle }: Annotation): string {
  const [left, top, right, bottom] = rectangle;
  const box = [left, bottom, right - left, top - bottom].map((value) => value.toFixed(2)).join(' ');
  const rgb = allocate(pdfium, 12);
  const paint = (which: number, colourOperator: string, operator: string): string => {
    if (!pdfium.EPDFAnnot_GetMKColor(handle, which, rgb, rgb + 4, rgb + 8)) return '';
    const levels = [...new Uint32Array(heapOf(pdfium).buffer, rgb, 3)].map((level) =>
      (level / 255).toFixed(3),
    );
    return `${levels.join(' ')} ${colourOperator} ${box} re ${operator} `;
  };
  // The outer half of the line is clipped.
  return `2 w ${paint(BACKGROUND_COLOUR, 'rg', 'f')}${paint(BORDER_COLOUR, 'RG', 'S')}`;
}

/** Gives the widgets of a page the appearances that a viewer would make for them. */
export function prepareFields(
  pdfium: Library,
  document: number,
  page: number,
  widgets: readonly Annotation[],
): SetText[] {
  if (widgets.length === 0) return [];
  const before = widgets.map((widget) => ({
    widget,
    length: widget.appearanceLength,
    bare: !pdfium.FPDFAnnot_HasKey(widget.handle, 'AP'),
    state: widget.get('AS') || widget.get('V'),
  }));
  // The environment has no callbacks, and none of the document's actions is started.
  const form = pdfium.PDFiumExt_InitFormFillEnvironment(document, pdfium.PDFiumExt_OpenFormFillInfo());
  pdfium.FORM_OnAfterLoadPage(page, form);
  return before.flatMap(({ widget, length, bare, state }) => {
    const { handle } = widget;
    const type = pdfium.FPDFAnnot_GetFormFieldType(form, handle);
    if (type === Field.checkBox || type === Field.radioButton) {
      // PDFium calls the tick that it makes Yes, whatever the file calls that state.
      const isOn = state !== '' && state !== 'Off';
      if (bare && isOn && (widget.get('AS') === 'Off' || !widget.hasAppearance)) widget.set('AS', 'Yes');
    } else if (bare && type === Field.signature) widget.setAppearance(frameOf(pdfium, widget));
    // The form passes over a field that has no name.
    else if (bare && !widget.hasAppearance) pdfium.EPDFAnnot_GenerateFormFieldAP(handle);
    const showsValue =
      (type === Field.text || type === Field.comboBox) &&
      !(pdfium.FPDFAnnot_GetFormFieldFlags(form, handle) & PASSWORD);
    if (!showsValue || widget.appearanceLength === length) return [];
    const text = readText(pdfium, (buffer, bytes) =>
      pdfium.FPDFAnnot_GetFormFieldValue(form, handle, buffer, bytes),
    );
    if (PUNCTUATION.test(text) && WESTERN.test(text)) pdfium.EPDFAnnot_GenerateFormFieldAP(handle);
    return { annotation: widget, text };
  });
}
