import type { TextMetadata } from '../../../image/header.js';
import { InstanceSlot, type Heap } from '../../../image/heap.js';
import type { Size } from '../../../image/picture.js';
import { Annotations } from './annotations.js';
import type { DrawnPage, DrawRequest, Failure, PageFacts, PageRequest } from './calls.js';
import { allocate, heapOf, instantiate, store, type Instance } from './instance.js';
import { lettersOf } from './letters.js';
import { Substitutes } from './substitutes.js';
import { provideFonts } from './system-fonts.js';

// Runs isolated. Every file gets a fresh instance of PDFium, so nothing of one can reach the next.

const FAILURES: Partial<Record<number, Failure['failure']>> = { 4: 'password', 5: 'encryption' };
const [WITH_ANNOTATIONS, RED_FIRST] = [0x01, 0x10];
const OPAQUE_WHITE = 0xffffffff;
const MAX_TEXT_BYTES = 16_384;
const MAX_KEPT_FILE_BYTES = 8 << 20;
const INFO_KEYS = { title: 'Title', author: 'Author', description: 'Subject' } as const;

interface Opened extends Instance {
  readonly document: number;
  readonly pages: number;
  readonly index: number;
  readonly size: Size;
}

/** What `inspect` opened last, since the same page is usually drawn next. */
const inspected = new InstanceSlot<Opened & { readonly request: PageRequest }>();

function open({ pdfium, cap }: Instance, { file, page }: PageRequest): Opened | Failure {
  pdfium.PDFiumExt_Init();
  const [address, sides] = [store(pdfium, file), allocate(pdfium, 8)];
  const document = pdfium.FPDF_LoadMemDocument(address, file.length, '');
  if (document === 0) return { failure: FAILURES[pdfium.FPDF_GetLastError()] ?? 'damaged' };
  const pages = pdfium.FPDF_GetPageCount(document);
  const index = Math.min(page, pages - 1);
  if (!pdfium.FPDF_GetPageSizeByIndexF(document, index, sides)) return { failure: 'damaged' };
  const [width, height] = new Float32Array(heapOf(pdfium).buffer, sides, 2);
  return { pdfium, cap, document, pages, index, size: { width, height } };
}

async function withPage<Result>(
  request: PageRequest,
  heap: Heap,
  work: (opened: Opened) => Result | undefined,
): Promise<Result | Failure> {
  const keptBytes = inspected.bytes;
  const last = inspected.take(heap);
  const same = last?.request.page === request.page && Buffer.compare(last.request.file, request.file) === 0;
  const kept = same ? last : undefined;
  if (!kept) heap.drop(keptBytes);
  const instance = kept ?? (await instantiate(heap));
  const result = instance.cap.attempt(heap, () => {
    const opened = kept ?? open(instance, request);
    return 'failure' in opened ? opened : work(opened);
  });
  return result ?? { failure: 'damaged' };
}

function textOf({ pdfium, document }: Opened): TextMetadata {
  const buffer = allocate(pdfium, MAX_TEXT_BYTES);
  const entries = Object.entries(INFO_KEYS).flatMap(([field, key]): [string, string][] => {
    // UTF-16 with a terminator.
    const length = pdfium.FPDF_GetMetaText(document, key, buffer, MAX_TEXT_BYTES);
    if (length <= 2 || length > MAX_TEXT_BYTES) return [];
    return [[field, Buffer.from(heapOf(pdfium).subarray(buffer, buffer + length - 2)).toString('utf16le')]];
  });
  return Object.fromEntries(entries);
}

function withoutPadding(rgbx: Uint8Array): Uint8Array {
  const rgb = new Uint8Array((3 * rgbx.length) / 4);
  for (let from = 0, to = 0; to < rgb.length; from += 4, to += 3) {
    rgb[to] = rgbx[from];
    rgb[to + 1] = rgbx[from + 1];
    rgb[to + 2] = rgbx[from + 2];
  }
  return rgb;
}

export function inspect(request: PageRequest, heap: Heap): Promise<PageFacts | Failure> {
  return withPage(request, heap, (opened) => {
    const facts = { pages: opened.pages, size: opened.size, text: textOf(opened) };
    if (request.file.length <= MAX_KEPT_FILE_BYTES)
      inspected.keep(heap, { ...opened, request }, heapOf(opened.pdfium).length);
    return facts;
  });
}

function drawPage(
  { pdfium, document, index, size }: Opened,
  { bitmap: { width, height }, placement }: DrawRequest,
  substitutes: Substitutes,
  heap: Heap,
): DrawnPage | undefined {
  provideFonts(pdfium, substitutes, heap);
  const page = pdfium.FPDF_LoadPage(document, index);
  if (page === 0) return undefined;
  const annotations = new Annotations(pdfium, document, page);
  // On a bitmap without alpha, the text of fields gets the coloured edges that suit an LCD.
  const bitmap = pdfium.FPDFBitmap_Create(width, height, Number(annotations.hasFields));
  if (bitmap === 0) return undefined;
  const place = [placement.x, placement.y, placement.width, placement.height] as const;
  pdfium.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, OPAQUE_WHITE);
  pdfium.FPDF_RenderPageBitmap(bitmap, page, ...place, 0, WITH_ANNOTATIONS | RED_FIRST);
  annotations.drawFields(bitmap, placement, size, RED_FIRST);
  const start = pdfium.FPDFBitmap_GetBuffer(bitmap) >>> 0;
  const data = withoutPadding(heapOf(pdfium).subarray(start, start + 4 * width * height));
  const text = annotations.loadText(index);
  const complete = substitutes.review(lettersOf(pdfium, text)) && annotations.areComplete(text);
  // So that a second drawing can have this instance's memory.
  heap.drop(heapOf(pdfium).length);
  return { data, size, complete };
}

/** PDFium asks for a font before it reads the text. If the text shows that another has more of its letters, the page is drawn again. */
export async function draw(request: DrawRequest, heap: Heap): Promise<DrawnPage | Failure> {
  const substitutes = new Substitutes(request.fonts);
  const attempt = (): Promise<DrawnPage | Failure> =>
    withPage(request, heap, (opened) => drawPage(opened, request, substitutes, heap));
  return (await attempt().then((first) => (substitutes.improved ? undefined : first))) ?? attempt();
}
