declare module 'lcms-wasm' {
  export const TYPE_GRAY_8: number;
  export const TYPE_RGB_8: number;
  export const TYPE_CMYK_8: number;
  export const INTENT_PERCEPTUAL: number;

  export interface LittleCms {
    HEAPU8: Uint8Array;
    _malloc(size: number): number;
    _cmsOpenProfileFromMem(address: number, size: number): number;
    cmsCreate_sRGBProfile(): number;
    cmsCreateTransform(
      from: number,
      fromType: number,
      to: number,
      toType: number,
      intent: number,
      flags: number,
    ): number;
    cmsDoTransform(transform: number, pixels: Uint8Array, count: number): Uint8Array;
  }

  export function instantiate(options: {
    print(): void;
    printErr(): void;
    locateFile(name: string, folder: string): string;
    instantiateWasm(
      imports: WebAssembly.Imports,
      receive: (instance: WebAssembly.Instance) => void,
    ): WebAssembly.Exports;
  }): Promise<LittleCms>;
}
