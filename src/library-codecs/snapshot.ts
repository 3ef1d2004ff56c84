/** Gives a function that puts a library's memory back as it is now, however much it has grown. */
export function snapshotOf(memory: Uint8Array): (memory: Uint8Array) => void {
  const words = new Int32Array(memory.buffer, memory.byteOffset, memory.length / 4);
  let used = words.length;
  while (used > 0 && words[used - 1] === 0) used--;
  return restorer(memory.slice(0, 4 * used));
}

const restorer =
  (start: Uint8Array) =>
  (memory: Uint8Array): void => {
    memory.set(start);
    memory.fill(0, start.length);
  };
