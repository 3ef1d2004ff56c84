// Stands in for a library codec, in a codec's thread.
let calls = 0;

export const count = () => ++calls;

export function trap() {
  throw new WebAssembly.RuntimeError('unreachable');
}

export function spin() {
  for (;;);
}
