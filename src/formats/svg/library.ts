import { corrupt, ScanlineError } from '../../image/errors.js';
import { drawDocument } from './draw/index.js';
import { dropResvg } from './draw/resvg.js';
import type { Drawn, DrawRequest } from './protocol.js';

// Runs isolated, parsers and all, since a large document keeps them busy for seconds.

export { cleanDocument as clean } from './clean/index.js';

const MAX_KEPT_PIXELS = 1 << 23;

export async function draw(request: DrawRequest): Promise<Drawn> {
  try {
    return await drawDocument(request);
  } catch (error) {
    if (error instanceof ScanlineError || error instanceof TypeError) throw error;
    const trapped = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    if (trapped) dropResvg();
    // The library's positions are in the document that we wrote for it, so they would mislead.
    const reason = trapped
      ? 'it is too complex'
      : (error as Error).message.replace(/ at \d+:\d+/, '').slice(0, 200);
    throw corrupt(`The SVG cannot be drawn: ${reason}.`);
  } finally {
    const sizes = [request.size, ...(request.pictures ?? [])];
    if (
      sizes.reduce((sum, size) => sum + (size ? size.width * size.height : 0), request.text.length) >
      MAX_KEPT_PIXELS
    )
      dropResvg();
  }
}
