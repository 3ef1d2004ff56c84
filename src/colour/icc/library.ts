import { readFileSync } from 'node:fs';
import {
  instantiate,
  INTENT_PERCEPTUAL,
  TYPE_CMYK_8,
  TYPE_GRAY_8,
  TYPE_RGB_8,
  type LittleCms,
} from 'lcms-wasm';
import { GrowthCap } from '../../image/growth-cap.js';
import type { Heap } from '../../image/heap.js';

// Runs isolated, and only for profiles with look-up tables.

export interface GridRequest {
  readonly profile: Uint8Array;
  readonly channels: 1 | 3 | 4;
  /** Levels between the nodes along each channel. It divides 255. */
  readonly spacing: number;
}

const PIXEL_TYPES = { 1: TYPE_GRAY_8, 3: TYPE_RGB_8, 4: TYPE_CMYK_8 };

function nodesOf({ channels, spacing }: GridRequest): Uint8Array {
  const side = 255 / spacing + 1;
  const nodes = new Uint8Array(side ** channels * channels);
  for (let node = 0, at = 0; at < nodes.length; node++) {
    for (let channel = 0, rest = node; channel < channels; channel++, rest = Math.floor(rest / side)) {
      nodes[at++] = (rest % side) * spacing;
    }
  }
  return nodes;
}

let compiled: WebAssembly.Module | undefined;

/** A fresh instance each time: nothing needs freeing, and a trap leaves nothing behind. */
async function freshInstance(): Promise<{ cms: LittleCms; memory: WebAssembly.Memory }> {
  let path = '';
  let exports: WebAssembly.Exports = {};
  const cms = await instantiate({
    print: () => undefined,
    printErr: () => undefined,
    locateFile: (name, folder) => (path = folder + name),
    instantiateWasm(imports, receive) {
      const instance = new WebAssembly.Instance(
        (compiled ??= new WebAssembly.Module(readFileSync(path))),
        imports,
      );
      receive(instance);
      return (exports = instance.exports);
    },
  });
  return { cms, memory: exports.memory as WebAssembly.Memory };
}

/** The sRGB bytes at each node of a grid whose first channel varies fastest. Undefined if the profile is broken. */
export async function sampleGrid(request: GridRequest, heap: Heap): Promise<Uint8Array | undefined> {
  const { profile, channels } = request;
  const { cms, memory } = await freshInstance();
  return new GrowthCap(memory, heap).attempt(heap, () => {
    const address = cms._malloc(profile.length);
    cms.HEAPU8.set(profile, address);
    const source = cms._cmsOpenProfileFromMem(address, profile.length);
    const transform =
      source &&
      cms.cmsCreateTransform(
        source,
        PIXEL_TYPES[channels],
        cms.cmsCreate_sRGBProfile(),
        TYPE_RGB_8,
        INTENT_PERCEPTUAL,
        0,
      );
    const nodes = nodesOf(request);
    return transform ? cms.cmsDoTransform(transform, nodes, nodes.length / channels) : undefined;
  });
}
