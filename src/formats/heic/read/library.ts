import { ScanlineError } from '../../../image/errors.js';
import { emscriptenModule, type Rgba } from '../../../library-codecs/emscripten.js';

/** A call gives an object with a `code` in place of its result if it fails. */
interface Libheif {
  heif_colorspace: { heif_colorspace_RGB: unknown };
  heif_chroma: { heif_chroma_interleaved_RGBA: unknown };
  heif_context_alloc(): unknown;
  heif_context_read_from_memory(context: unknown, file: Uint8Array): unknown;
  heif_js_context_get_image_handle(context: unknown, id: number): unknown;
  heif_js_decode_image2(
    handle: unknown,
    space: unknown,
    chroma: unknown,
  ): Promise<{ channels?: (Rgba & { stride: number })[] }>;
}

/** `heifFile` numbers the primary item 1. */
const PRIMARY_ITEM = 1;

const instantiate = emscriptenModule<Libheif>('libheif-js/libheif-wasm/libheif');

/** Every file gets a fresh instance, so nothing needs freeing. */
export async function decode(file: Uint8Array): Promise<Rgba | undefined> {
  const library = await instantiate().catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'MODULE_NOT_FOUND') throw error;
    throw new ScanlineError(
      'not_installed',
      'HEIC needs the optional package libheif-js. Install it with: npm install libheif-js',
    );
  });
  try {
    const context = library.heif_context_alloc();
    library.heif_context_read_from_memory(context, file);
    const handle = library.heif_js_context_get_image_handle(context, PRIMARY_ITEM);
    const { channels } = await library.heif_js_decode_image2(
      handle,
      library.heif_colorspace.heif_colorspace_RGB,
      library.heif_chroma.heif_chroma_interleaved_RGBA,
    );
    if (!channels) return undefined;
    const [{ width, height, stride, data: padded }] = channels;
    const data = new Uint8Array(4 * width * height);
    for (let y = 0; y < height; y++)
      data.set(padded.subarray(y * stride, y * stride + 4 * width), 4 * width * y);
    return { width, height, data };
  } catch {
    return undefined;
  }
}
