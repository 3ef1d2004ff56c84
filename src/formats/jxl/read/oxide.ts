import { InstanceSlot, type Heap } from '../../../image/heap.js';
import type { Region } from '../../../image/picture.js';
import { RustHeap, withRustInstance, type RustExports, type RustLibrary } from '../../../image/rust-heap.js';
import { compileBinary, locatePackageFile, type Amendment } from '../../../library-codecs/binary.js';
import { snapshotOf } from '../../../library-codecs/snapshot.js';

// Runs isolated. The script that comes with jxl-oxide-wasm keeps one instance for ever, with the memory of its
// largest image and whatever a trap has left. So its binary is bound here, and every image finds its memory
// as it was at the start.

/**
 * The library gives pixels only as a PNG, and compressing that takes four times as long as decoding. This turns
 * the constant that holds the PNG writer's `Level(6)` into its `NoCompression`, which also writes no filters.
 */
const UNCOMPRESSED: Amendment = { from: '41 80 80 88 30 36 02 e0 03', to: '41 80 80 80 00 36 02 e0 03' };

const PANIC_COUNT_ADDRESS = 1_372_520;

/** Every call pays for wiping all of a heap, however little of it that call has used. */
const MAX_WIPED_BYTES = 64 << 20;

/** What can fail gives its value, its error, and whether it failed. */
type Outcome = [value: number, error: number, failed: number];

interface Exports extends RustExports {
  readonly __wbindgen_export_2: WebAssembly.Table;
  __wbindgen_start(): void;
  jxlimage_new(): number;
  jxlimage_feedBytes(image: number, address: number, length: number): Outcome;
  jxlimage_tryInit(image: number): Outcome;
  jxlimage_is_loading_done(image: number): number;
  jxlimage_num_loaded_keyframes(image: number): number;
  jxlimage_set_rendering_region(image: number, region: object): void;
  jxlimage_render(image: number, frame: number): Outcome;
  renderresult_frame_duration_numer(result: number): number;
  renderresult_frame_duration_denom(result: number): number;
  renderresult_icc_profile(result: number): [address: number, length: number];
  renderresult_encodeToPng(result: number): [address: number, length: number, error: number, failed: number];
}

export interface Drawn {
  /** A view that lasts only as long as the call that is given it. */
  readonly png: Uint8Array;
  /** Empty if the PNG's cICP chunk says it all. */
  readonly profile: Uint8Array;
  /** The frame's ticks times the ticks in a second: the library multiplies where it should divide. */
  readonly duration: number;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** The library has returned, and has refused the codestream. */
class RefusedError extends Error {}

function fail(): never {
  throw new RefusedError();
}

function throwThroughLibrary(): never {
  throw new Error('The JPEG XL decoder failed.');
}

const valueOf = ([value, , failed]: Outcome): number => (failed ? fail() : value);

/** Besides reading a region's sides, the imports only ask which browser this is. */
function importFor(name: string, exports: () => Exports): (object: Record<string, number>) => unknown {
  const side = /^__wbg_(left|top|width|height)_/.exec(name)?.[1];
  if (side) return (region) => region[side];
  if (name === '__wbindgen_init_externref_table') return () => exports().__wbindgen_export_2.grow(4);
  return name === '__wbindgen_throw' ? throwThroughLibrary : () => 0;
}

interface Instance {
  readonly exports: Exports;
  readonly rust: RustHeap;
  readonly restore?: (memory: Uint8Array) => void;
}

const LIBRARY: RustLibrary<Instance> = {
  slot: new InstanceSlot(),
  async instantiate(bytes) {
    const module = await Oxide.compile();
    const imports = WebAssembly.Module.imports(module).map(
      ({ name }) => [name, importFor(name, () => exports)] as const,
    );
    const exports = new WebAssembly.Instance(module, { wbg: Object.fromEntries(imports) })
      .exports as unknown as Exports;
    exports.__wbindgen_start();
    const rust = new RustHeap(exports, bytes, PANIC_COUNT_ADDRESS);
    return {
      exports,
      rust,
      restore: rust.isSealed && bytes <= MAX_WIPED_BYTES ? snapshotOf(rust.contents) : undefined,
    };
  },
  survives: (error) => error instanceof RefusedError,
  reset({ rust, restore }) {
    restore?.(rust.contents);
    return restore !== undefined;
  },
};

/** One codestream. Every method throws if the codestream is damaged. */
export class Oxide {
  static compile(): Promise<WebAssembly.Module> {
    return (compiled ??= compileBinary(
      locatePackageFile('jxl-oxide-wasm/package.json').replace(/package\.json$/, 'jxl_oxide_wasm_bg.wasm'),
      [UNCOMPRESSED],
    ));
  }

  /** `aside` is what `work` needs of the call's memory for itself. */
  static use<Result>(heap: Heap, aside: number, work: (oxide: Oxide) => Result): Promise<Result> {
    return withRustInstance(LIBRARY, heap, { share: 15 / 16, aside }, ({ exports }) =>
      work(new Oxide(exports, exports.jxlimage_new())),
    );
  }

  private constructor(
    private readonly library: Exports,
    private readonly image: number,
  ) {}

  /** Gives the number of frames. */
  load(codestream: Uint8Array): number {
    const { library, image } = this;
    const address = library.__wbindgen_malloc(codestream.length, 1);
    this.view(address, codestream.length).set(codestream);
    valueOf(library.jxlimage_feedBytes(image, address, codestream.length));
    if (!valueOf(library.jxlimage_tryInit(image)) || !library.jxlimage_is_loading_done(image)) fail();
    return library.jxlimage_num_loaded_keyframes(image);
  }

  /** In the upright picture. */
  select({ x, y, width, height }: Region): void {
    this.library.jxlimage_set_rendering_region(this.image, { left: x, top: y, width, height });
  }

  draw<Result>(frame: number, use: (drawn: Drawn) => Result): Result {
    const { library } = this;
    const result = valueOf(library.jxlimage_render(this.image, frame));
    const duration =
      (library.renderresult_frame_duration_numer(result) >>> 0) /
      (library.renderresult_frame_duration_denom(result) >>> 0);
    const profile = this.view(...library.renderresult_icc_profile(result)).slice();
    const [address, length, , failed] = library.renderresult_encodeToPng(result);
    if (failed) fail();
    const used = use({
      png: this.view(address, length),
      profile,
      duration: Number.isFinite(duration) ? duration : 0,
    });
    library.__wbindgen_free(address, length, 1);
    return used;
  }

  private view(address: number, length: number): Uint8Array {
    return new Uint8Array(this.library.memory.buffer, address >>> 0, length >>> 0);
  }
}
