import { rowBytes, type Shape } from '../../image/picture.js';
import type { Raster } from '../../image/raster.js';
import { rasterStrips } from '../../image/raster.js';
import { allocateStrip, byteRow, stillFrame, stripBytes, type Strips } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { InputImage } from '../opening/input-image.js';
import type { JobSession } from '../session.js';
import { stripsOfPass, type LastPass } from './render.js';
import { Texture } from './texture.js';

/** A row in this many is looked at. */
const ROW_STEP = 4;

/** The rows that were looked at, and then the rest as it comes. */
function resumed({ image }: LastPass, shape: Shape, pieces: AsyncIterable<Uint8Array>): InputImage {
  async function* strips(workspace: Workspace): Strips {
    const buffer = allocateStrip(workspace, shape);
    for await (const data of pieces)
      yield* rasterStrips(
        workspace,
        { shape: { ...shape, height: data.length / rowBytes(shape) }, data, delay: 0 },
        buffer,
      );
  }
  return {
    header: { ...image.header, width: shape.width, height: shape.height, orientation: 1, vector: false },
    decoder: () => ({
      shape,
      memory: 2 * stripBytes(shape),
      frames: (workspace) => stillFrame(strips(workspace)),
    }),
  };
}

/** Runs a still's last pass until it shows itself a photo. Gives the rest of that pass, or else the whole graphic. */
export async function lookAt(
  last: LastPass,
  session: JobSession,
): Promise<{ photo: LastPass } | { graphic: Raster }> {
  const pipeline = stripsOfPass(last.image, last.pass, session, { layout: 'bytes' });
  const { shape } = pipeline;
  const length = rowBytes(shape);
  const pieces = session.inWorkspace(pipeline.memory, async function* (workspace) {
    for await (const { strips } of pipeline.frames(workspace)) {
      for await (const strip of strips) {
        const piece = Buffer.allocUnsafe(strip.rows * length);
        for (let row = 0; row < strip.rows; row++)
          piece.set(byteRow(workspace, shape, strip, row), row * length);
        yield piece;
      }
    }
  });
  session.onClose(() => pieces.return(undefined));

  const seen: Uint8Array[] = [];
  const texture = new Texture(shape);
  let above: Uint8Array | undefined;
  for (let rows = 0, next = await pieces.next(); !next.done; next = await pieces.next()) {
    await session.reserve(2 * next.value.length, 'telling a graphic from a photo');
    seen.push(next.value);
    for (let at = 0; at < next.value.length; at += length, rows++) {
      const row = next.value.subarray(at, at + length);
      if (above && rows % ROW_STEP === 1) texture.add(above, row);
      above = row;
    }
    if (!texture.isPhoto(rows)) continue;
    const all = (async function* () {
      yield* seen.splice(0);
      yield* pieces;
    })();
    return { photo: { image: resumed(last, shape, all), pass: { ...last.pass, steps: [] } } };
  }
  return { graphic: { shape, data: Buffer.concat(seen), delay: 0 } };
}
