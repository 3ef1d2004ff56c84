import { pixelBytes, type Region, type Shape } from '../../../image/picture.js';
import { rowAddress } from '../../../image/strip.js';
import type { Stage } from '../../../operations/step.js';

/** Copies nothing: its strips point into its input's. */
export function cropStage(input: Shape, region: Region): Stage {
  return {
    memory: 0,
    start: () =>
      async function* (strips) {
        let top = 0;
        for await (const strip of strips) {
          const first = Math.max(region.y - top, 0);
          const rows = Math.min(region.y + region.height - top, strip.rows) - first;
          top += strip.rows;
          if (rows > 0)
            yield {
              address: rowAddress(strip, first) + region.x * pixelBytes(input),
              stride: strip.stride,
              rows,
            };
        }
      },
  };
}
