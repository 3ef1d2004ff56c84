import type { Heap } from '../../../image/heap.js';
import { sameSize, type Size } from '../../../image/picture.js';
import type { Amendment } from '../../../library-codecs/binary.js';
import {
  emscriptenModule,
  reusing,
  squashDecoder,
  type Instance,
  type Rgba,
} from '../../../library-codecs/emscripten.js';
import {
  decodePictures,
  type HeapPlane,
  type Planes,
  type PlanesRequest,
} from '../../../isobmff/planes/coded.js';
import { BINARY_DIGEST, substituteKernels, substitutesModule } from './substitutes.js';

/** dav1d, as the ogv player wraps it. */
interface Dav1d {
  readonly HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  init(done: () => void): void;
  processFrame(data: Uint8Array, done: () => void): void;
}

/**
 * dav1d decodes every subsampling, and then the wrapper aborts unless it was 4:2:0, which is all that the player
 * can draw. Alpha and sharp's own files are not. So `layout != 1` becomes `layout > 3`, which is never so.
 */
const EVERY_LAYOUT: Amendment = {
  from: '28 02 24 41 01 47 0d 01 20 00',
  to: '28 02 24 41 03 4b 0d 01 20 00',
};

/**
 * The binary has 64 KiB of stack, and loop restoration takes nearly 300, which would run into its tables and its
 * allocator. So the stack begins at `STACK_TOP`, and not at 442,208 where the heap begins.
 */
const LARGER_STACK: Amendment = { from: '7f 01 41 e0 fe 1a 0b', to: '7f 01 41 f0 ff 3f 0b' };
const STACK_TOP = 0xffff0;

/** The wrapper hands a picture to the one import that has this many parameters. Its script would copy it. */
const PICTURE_PARAMETERS = 16;

let onPicture: ((size: Size, planes: HeapPlane[]) => void) | undefined;

/** They are an address and a stride for each plane, four padded lengths, and then the picture's size. */
function receivePicture(...numbers: number[]): void {
  const planes = [0, 2, 4].map((at) => ({ address: numbers[at], stride: numbers[at + 1] }));
  onPicture?.({ width: numbers[10], height: numbers[11] }, planes);
}

const instantiate = emscriptenModule<Dav1d>('ogv/dist/ogv-decoder-video-av1-simd-wasm', {
  amendments: [EVERY_LAYOUT, LARGER_STACK],
  digest: BINARY_DIGEST,
  rewire(imports) {
    for (const name of Object.keys(imports))
      if (imports[name].length === PICTURE_PARAMETERS) imports[name] = receivePicture;
  },
});

/** The first block of the heap is given over to the stack and to our kernels' static data. */
export async function instantiateDav1d(): Promise<Instance<Dav1d>> {
  const instance = await instantiate();
  const { library } = instance;
  const { start, end } = substitutesModule();
  const heap = library._malloc(1);
  const block = library._malloc(end - heap);
  if (block < heap || block > heap + 64 || start < STACK_TOP)
    throw new Error("The AV1 library's stack and our kernels do not fit its heap.");
  return instance;
}

const withInstance = reusing(async () => {
  const instance = await instantiateDav1d();
  substituteKernels(instance);
  instance.library.init(() => undefined);
  return instance;
});

export function decodePlanes(request: PlanesRequest, heap: Heap): Promise<Planes | undefined> {
  return withInstance(heap, (library) =>
    decodePictures(request, (data, _config, take) => {
      onPicture = (size, planes) => sameSize(size, request.size) && take(library.HEAPU8, planes);
      try {
        library.processFrame(data, () => undefined);
      } finally {
        onPicture = undefined;
      }
    }),
  );
}

export interface RgbaRequest {
  readonly file: Uint8Array;
  readonly bitDepth: 8 | 16;
}

const libavif = squashDecoder('@jsquash/avif/codec/dec/avif_dec');

export const decode = ({ file, bitDepth }: RgbaRequest, heap: Heap): Promise<Rgba | undefined> =>
  libavif(heap, file, bitDepth);
