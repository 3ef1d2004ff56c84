import { ScanlineError } from '../../../image/errors.js';
import type { Heap } from '../../../image/heap.js';
import { emscriptenModule, reusing } from '../../../library-codecs/emscripten.js';
import {
  decodePictures,
  planeLayouts,
  type HeapPlane,
  type PictureDecoder,
  type Planes,
  type PlanesRequest,
} from '../../../isobmff/planes/coded.js';
import { unitsOf } from './units.js';

/** libheif-js exports the functions of the HEVC decoder within it. The container and the colours are ours. */
interface Libde265 {
  readonly HEAPU8: Uint8Array;
  readonly HEAP32: Int32Array;
  _malloc(size: number): number;
  _free(address: number): void;
  _de265_init(): number;
  _de265_new_decoder(): number;
  _de265_free_decoder(decoder: number): number;
  _de265_push_NAL(decoder: number, address: number, length: number, ...timeAndTag: [0, 0, 0]): number;
  _de265_flush_data(decoder: number): number;
  _de265_decode(decoder: number, more: number): number;
  _de265_get_next_picture(decoder: number): number;
  _de265_get_image_width(picture: number, plane: number): number;
  _de265_get_image_height(picture: number, plane: number): number;
  _de265_get_bits_per_pixel(picture: number, plane: number): number;
  _de265_get_image_plane(picture: number, plane: number, stride: number): number;
}

const instantiate = emscriptenModule<Libde265>('libheif-js/libheif-wasm/libheif');

const withInstance = reusing(async () => {
  const instance = await instantiate().catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'MODULE_NOT_FOUND') throw error;
    throw new ScanlineError(
      'not_installed',
      'HEIC needs the optional package libheif-js. Install it with: npm install libheif-js',
    );
  });
  instance.library._de265_init();
  return instance;
});

function pushUnit(library: Libde265, decoder: number, unit: Uint8Array): void {
  const address = library._malloc(unit.length);
  if (!address) throw new RangeError('No memory.');
  library.HEAPU8.set(unit, address);
  library._de265_push_NAL(decoder, address, unit.length, 0, 0, 0);
  library._free(address);
}

function pictureDecoder(library: Libde265, { size, format }: PlanesRequest): PictureDecoder {
  const layouts = planeLayouts(size, format);
  /** Where a function leaves its second result. */
  const slot = library._malloc(4);
  const inSlot = (): number => library.HEAP32[slot / 4];

  /** A picture may be coded larger than it is shown, but its planes must be what the first one's header said. */
  function planesOf(picture: number): HeapPlane[] | undefined {
    const lengths = (plane: number): number[] => [
      library._de265_get_image_width(picture, plane),
      library._de265_get_image_height(picture, plane),
    ];
    const [width, height] = lengths(0);
    const fits = planeLayouts({ width, height }, format).every(
      (layout, plane) =>
        String(lengths(plane)) === String([layout.width, layout.height]) &&
        library._de265_get_bits_per_pixel(picture, plane) === format.bitDepth,
    );
    if (!fits || width < size.width || height < size.height) return undefined;
    return layouts.map((_, plane) => ({
      address: library._de265_get_image_plane(picture, plane, slot),
      stride: inSlot(),
    }));
  }

  return (data, config, take) => {
    const decoder = library._de265_new_decoder();
    for (const unit of unitsOf(config, data)) pushUnit(library, decoder, unit);
    library._de265_flush_data(decoder);
    let picture = 0;
    for (let more = true; more && !picture;) {
      more = library._de265_decode(decoder, slot) === 0 && inSlot() !== 0;
      picture = library._de265_get_next_picture(decoder);
    }
    const planes = picture ? planesOf(picture) : undefined;
    if (planes) take(library.HEAPU8, planes);
    library._de265_free_decoder(decoder);
  };
}

export const decodePlanes = (request: PlanesRequest, heap: Heap): Promise<Planes | undefined> =>
  withInstance(heap, (library) => decodePictures(request, pictureDecoder(library, request)));
