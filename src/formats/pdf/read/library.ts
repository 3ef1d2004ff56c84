import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { init, type WrappedPdfiumModule as Pdfium } from '@embedpdf/pdfium';
import { GrowthCap } from '../../../image/growth-cap.js';
import type { TextMetadata } from '../../../image/header.js';
import { HeapFullError, InstanceSlot, type Heap } from '../../../image/heap.js';
import type { Size } from '../../../image/picture.js';
import type { DrawnPage, DrawRequest, Failure, PageFacts, PageRequest } from './calls.js';

// Runs isolated. Every file gets a fresh instance of PDFium, so nothing of one can reach the next. An instance
// has only an empty file system in memory, no network and no engine for scripts.

const FAILURES: Partial<Record<number, Failure['failure']>> = { 4: 'password', 5: 'encryption' };
const [WITH_ANNOTATIONS, RED_FIRST] = [0x01, 0x10];
const OPAQUE_WHITE = 0xffffffff;
const INVISIBLE_TEXT = 3;
const MAX_TEXT_BYTES = 16_384;
const MAX_KEPT_FILE_BYTES = 8 << 20;
const INFO_KEYS = { title: 'Title', author: 'Author', description: 'Subject' } as const;

/** The built-in fonts have Latin, Greek and symbols. */
const BEYOND_BUILT_IN = /^(?![\p{Script=Latin}\p{Script=Greek}\p{Script=Common}])\p{Letter}/u;

interface Capped {
  readonly pdfium: Pdfium;
  readonly cap: GrowthCap;
}

interface Opened extends Capped {
  readonly document: number;
  readonly pages: number;
  readonly index: number;
  readonly size: Size;
}

/** What `inspect` opened last, since the same page is usually drawn next. */
const inspected = new InstanceSlot<Opened & { readonly request: PageRequest }>();
let compiled: Promise<WebAssembly.Module> | undefined;

/** The heap's view is replaced whenever it grows. */
const heapOf = ({ pdfium }: Pdfium): Uint8Array => (pdfium as unknown as { HEAPU8: Uint8Array }).HEAPU8;

async function instantiate(heap: Heap): Promise<Capped> {
  const path = createRequire(import.meta.url).resolve('@embedpdf/pdfium/pdfium.wasm');
  const module = await (compiled ??= readFile(path).then((bytes) => WebAssembly.compile(bytes)));
  let exports: WebAssembly.Exports = {};
  const pdfium = await init({
    print: () => undefined,
    printErr: () => undefined,
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) {
      const grow = imports.env.emscripten_resize_heap as (bytes: number) => boolean;
      const env = {
        ...imports.env,
        emscripten_resize_heap(bytes: number): boolean {
          // Thrown through PDFium, which would otherwise go on without what it had no room for.
          if (!grow(bytes)) throw new HeapFullError();
          return true;
        },
      };
      const instance = new WebAssembly.Instance(module, { ...imports, env });
      receive(instance);
      return (exports = instance.exports);
    },
  });
  return { pdfium, cap: new GrowthCap(exports.memory as WebAssembly.Memory, heap) };
}

function open({ pdfium, cap }: Capped, { file, page }: PageRequest): Opened | Failure {
  const { malloc } = pdfium.pdfium.wasmExports;
  pdfium.PDFiumExt_Init();
  const [address, sides] = [malloc(file.length), malloc(8)];
  heapOf(pdfium).set(file, address);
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
  const buffer = pdfium.pdfium.wasmExports.malloc(MAX_TEXT_BYTES);
  const entries = Object.entries(INFO_KEYS).flatMap(([field, key]): [string, string][] => {
    // UTF-16 with a terminator.
    const length = pdfium.FPDF_GetMetaText(document, key, buffer, MAX_TEXT_BYTES);
    if (length <= 2 || length > MAX_TEXT_BYTES) return [];
    return [[field, Buffer.from(heapOf(pdfium).subarray(buffer, buffer + length - 2)).toString('utf16le')]];
  });
  return Object.fromEntries(entries);
}

function lacksFont(pdfium: Pdfium, page: number): boolean {
  const text = pdfium.FPDFText_LoadPage(page);
  for (let index = pdfium.FPDFText_CountChars(text) - 1; index >= 0; index--) {
    if (!BEYOND_BUILT_IN.test(String.fromCharCode(pdfium.FPDFText_GetUnicode(text, index)))) continue;
    const object = pdfium.FPDFText_GetTextObject(text, index);
    const shown = pdfium.FPDFTextObj_GetTextRenderMode(object) !== INVISIBLE_TEXT;
    if (shown && pdfium.FPDFFont_GetIsEmbedded(pdfium.FPDFTextObj_GetFont(object)) === 0) return true;
  }
  return false;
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

export function draw(request: DrawRequest, heap: Heap): Promise<DrawnPage | Failure> {
  const { width, height } = request.bitmap;
  const at = request.placement;
  return withPage(request, heap, ({ pdfium, document, index, size }) => {
    const [page, bitmap] = [
      pdfium.FPDF_LoadPage(document, index),
      pdfium.FPDFBitmap_Create(width, height, 0),
    ];
    if (page === 0 || bitmap === 0) return undefined;
    pdfium.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, OPAQUE_WHITE);
    pdfium.FPDF_RenderPageBitmap(
      bitmap,
      page,
      at.x,
      at.y,
      at.width,
      at.height,
      0,
      WITH_ANNOTATIONS | RED_FIRST,
    );
    const start = pdfium.FPDFBitmap_GetBuffer(bitmap) >>> 0;
    const data = withoutPadding(heapOf(pdfium).subarray(start, start + 4 * width * height));
    return { data, size, lacksFont: lacksFont(pdfium, page) };
  });
}
