/** The first address after the kernels' constant tables and scratch space. */
export function heapBase(): usize {
  return __heap_base;
}
