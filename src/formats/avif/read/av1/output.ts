// A frame as the picture that is given out: in samples of the stream's own size, and with its grain.
import type { Band, Bands } from '../../../../image/planar.js';
import type { DecodedPicture } from '../../../../isobmff/planes/codec.js';
import type { FrameStore } from './frame-store.js';
import type { FrameContext, FrameTask, Rows } from './frame-task.js';
import { packRows } from './frame.js';
import { withGrain } from './grain.js';
import { bandSet, STRIPE_ROWS } from './memory.js';

async function* streamedBands(
  { workspace, geometry, header, blocks, store }: FrameTask,
  frame: AsyncIterable<Rows>,
): AsyncGenerator<Band> {
  const band = geometry.planesAt(blocks.band.address, bandSet(geometry));
  for await (const { top, planes } of frame) {
    const { rows } = planes[0];
    if (geometry.sampleBytes === 2) yield planes;
    else if (store) yield geometry.rowsOf(store.planes, 0, top, top + rows);
    else {
      packRows(workspace, geometry, header.size.width, planes, band);
      yield geometry.rowsOf(band, 0, 0, rows);
    }
  }
}

async function* storedBands({ geometry, header }: FrameContext, store: FrameStore): AsyncGenerator<Band> {
  const { height } = header.size;
  for (let top = 0; top < height; top += STRIPE_ROWS)
    yield geometry.rowsOf(store.planes, 0, top, Math.min(top + STRIPE_ROWS, height));
}

function pictureOf(context: FrameContext, bands: Bands): DecodedPicture {
  const { size, grain } = context.header;
  return {
    width: size.width,
    height: size.height,
    bands: grain && context.filters.hasGrain ? withGrain(context, grain, bands) : bands,
  };
}

/** Of a frame that is decoded as its bands are asked for. */
export const streamedPicture = (task: FrameTask, frame: AsyncIterable<Rows>): DecodedPicture =>
  pictureOf(task, streamedBands(task, frame));

export const storedPicture = (context: FrameContext, store: FrameStore): DecodedPicture =>
  pictureOf(context, storedBands(context, store));
