import { LossyEncoder } from '../../src/formats/webp/write/lossy/index.js';
import { webpFile } from '../../src/formats/webp/write/container.js';
import { stripsOf } from '../../src/image/strip.js';
import { Workspace } from '../../src/workspace/workspace.js';

const job = { pause: () => undefined, reserve: async () => undefined };

/** Calls `use` with a `LossyEncoder` for frames up to `largest`, a function that codes pixels with it, and its workspace. */
export async function withLossyEncoder(largest, use) {
  const workspace = Workspace.acquire(LossyEncoder.memory(largest) + 8 * largest.width * largest.height);
  const encoder = new LossyEncoder(workspace, job, largest);
  const encode = async ({ data, width, height, channels }, settings) => {
    const strips = stripsOf({ address: workspace.store(data), stride: width * channels, rows: height });
    const frame = await encoder.encodePixels(strips, { width, height }, channels, {
      quality: 80,
      effort: 4,
      ...settings,
    });
    return webpFile({ chunks: [{ type: 'VP8 ', data: frame }], flags: 0 }, { width, height }, {});
  };
  try {
    return await use({ encoder, encode, workspace });
  } finally {
    workspace.release();
  }
}
