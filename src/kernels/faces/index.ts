// The layers of the face detector. A tensor is rows of pixels with no padding, and a pixel is its channels
// as floats, a multiple of four of them. `floor` is 0 for a layer that is rectified, and else minus infinity.
export { netDepthwise, netPatches, netPointwise } from './convolutions';
export { netSampleRow } from './input';
export { netAdd, netDouble, netHalve } from './merges';
