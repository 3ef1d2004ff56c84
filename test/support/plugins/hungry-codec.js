// Stands in for a library that needs a given amount of memory, in a codec's thread.
export function need({ bytes, samples }, heap) {
  heap.charge(bytes);
  heap.drop(bytes);
  return [...samples];
}

export const countArguments = (...values) => values.length;

export function hoard() {
  for (const all = []; ;) all.push(new Array(1000).fill(0.5));
}

const leaked = [];

export function leak(bytes, heap) {
  heap.charge(bytes);
  leaked.push(new Uint8Array(bytes));
  heap.drop(bytes);
}
