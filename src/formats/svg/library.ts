import { corrupt, ScanlineError } from '../../image/errors.js';
import type { Heap } from '../../image/heap.js';
import { cleanDocument } from './clean/index.js';
import { drawDocument } from './draw/index.js';
import { isTrap } from './draw/resvg.js';
import type { CleanRequest, Drawn, DrawRequest, Made } from './protocol.js';
import { readText } from './text.js';

// Runs isolated, parsers and all, since a large document keeps them busy for seconds.

export const clean = async (request: CleanRequest): Promise<Made> =>
  cleanDocument(await readText(request), request);

export async function draw(request: DrawRequest, heap: Heap): Promise<Drawn> {
  try {
    return await drawDocument(await readText(request), request, heap);
  } catch (error) {
    if (error instanceof ScanlineError || error instanceof TypeError) throw error;
    // The library's positions are in the document that we wrote for it, so they would mislead.
    const reason = isTrap(error)
      ? 'it is too complex'
      : (error as Error).message.replace(/ at \d+:\d+/, '').slice(0, 200);
    throw corrupt(`The SVG cannot be drawn: ${reason}.`);
  }
}
