import type { Instance } from '../../../library-codecs/emscripten.js';
import { kernelModuleOf } from '../../../workspace/kernel-modules.js';

// This build of dav1d does its inverse transforms and CDEF's search without SIMD, in a third of its time. It calls
// them through its table of functions, so ours can take their places. The places hold for one binary only: to find
// them in another, call each entry and ours with the same block, as the test does.

export const BINARY_DIGEST = '89a59e8cd67e5fd04890c6d49c2410f039a901c8424560a48fedadfff531f4a3';

export const DIRECTION_PLACE = 14;

/** By size. The types are numbered from 1, as in kernels/av1/transform/types.ts. */
// prettier-ignore
export const TRANSFORM_PLACES: Readonly<Record<string, readonly number[]>> = {
  '4x4': [38, 43, 44, 40], '4x8': [54, 59, 60, 57], '4x16': [70, 75, 76, 72],
  '8x4': [87, 91, 92, 88], '8x8': [103, 107, 108, 104], '8x16': [118, 123, 124, 120], '8x32': [134],
  '16x4': [137, 141, 142, 138], '16x8': [153, 157, 158, 154], '16x16': [169, 173, 174, 170], '16x32': [181], '16x64': [179],
  '32x8': [184], '32x16': [186], '32x32': [190], '32x64': [188],
  '64x16': [187], '64x32': [191], '64x64': [192],
};

export const substitutesModule = (): ReturnType<typeof kernelModuleOf> => kernelModuleOf('addTransform');

/** The addresses of their module must have been kept free in the library's memory. */
export function substituteKernels({ memory, exports }: Instance<unknown>): void {
  const [table] = Object.values(exports).filter((value) => value instanceof WebAssembly.Table);
  const { instantiate } = substitutesModule();
  table.set(DIRECTION_PLACE, instantiate(memory).findDirection);
  for (const [size, places] of Object.entries(TRANSFORM_PLACES)) {
    const [width, height] = size.split('x').map(Number);
    places.forEach((place, index) => {
      const kernels = instantiate(memory);
      kernels.chooseTransform(width, height, index + 1);
      table.set(place, kernels.addTransform);
    });
  }
}
