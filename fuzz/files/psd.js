import { psdOf } from '../../test/support/psd.js';

const planes = (count, bytes) =>
  Array.from({ length: count }, (_, plane) =>
    Array.from({ length: bytes }, (_, at) => 50 * plane + 9 * (at >> 1)),
  );
const size = { width: 8, height: 3 };
const resources = {
  1005: Array(16).fill(1),
  1006: [1, 65],
  1028: [0x1c, 2, 80, 0, 1, 65],
  1057: [0, 0, 0, 1, 1],
};

export const seeds = [
  psdOf({ ...size, rle: true, layers: -1, resources }, planes(4, 24)),
  psdOf({ ...size, mode: 0, depth: 1 }, planes(1, 3)),
  psdOf({ ...size, mode: 1, depth: 32, layers: 1 }, planes(2, 96)),
  psdOf({ ...size, mode: 2, palette: Array(768).fill(7), resources: { 1047: [0, 9] } }, planes(1, 24)),
  psdOf({ ...size, mode: 4, depth: 16, large: true, rle: true, layers: -2 }, planes(5, 48)),
  psdOf({ ...size, mode: 9 }, planes(3, 24)),
];
