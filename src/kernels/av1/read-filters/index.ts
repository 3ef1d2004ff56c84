// The decoder's filters, in the order in which they run. All work on 16-bit samples, and on a range of columns.
export { av1Deblock } from './deblock';
export { av1Cdef, av1FenceRows } from './cdef';
export { av1ExtendRows, av1Upscale } from './upscale';
export { av1Restore } from './restore';
