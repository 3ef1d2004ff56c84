import { ByteReader } from '../../../image/byte-reader.js';
import { corrupt, ScanlineError, unsupported } from '../../../image/errors.js';
import { checkLimit } from '../../../image/limits.js';
import type { ReadContext } from '../../../image/format.js';
import { gif } from '../../gif/index.js';
import { jpeg } from '../../jpeg/index.js';
import { png } from '../../png/index.js';
import { measureNesting } from './markup.js';

/** An embedded image is decoded whole, and copied. */
const EMBEDDED_BYTES_PER_PIXEL = 12;

/** The length of the text once its entities are expanded, at most. */
function expandedLength(text: string): number {
  const values = [...text.matchAll(/<!ENTITY\s[^"'<]*("[^"]*"|'[^']*')/g)].map(([, value]) => value);
  if (values.length === 0) return text.length;
  if (values.some((value) => /&(?!#|amp;|lt;|gt;|quot;|apos;)|</.test(value)))
    throw unsupported('The SVG has entities that hold markup or other entities. Save it with them expanded.');
  const references = text.split('&').length - 1;
  return text.length + references * values.reduce((longest, { length }) => Math.max(longest, length), 0);
}

async function embeddedPixels(text: string, context: ReadContext): Promise<number> {
  let pixels = 0;
  for (const [, base64] of text.matchAll(/base64,([^"')]*)/g)) {
    const reader = new ByteReader([Buffer.from(base64.replaceAll(/&#\w+;/g, ''), 'base64')]);
    const head = await reader.peek(12);
    for (const format of [png, jpeg, gif]) {
      if (!(await format.sniff?.(head, reader))) continue;
      const onSize: ReadContext['onSize'] = ({ width, height }) => void (pixels += width * height);
      // The library passes over an image that it cannot read, and so do we.
      await format.open?.(reader, { ...context, purpose: 'facts', onSize }).catch((error: unknown) => {
        if (!(error instanceof ScanlineError)) throw error;
      });
    }
  }
  return pixels;
}

/** Everything that can be refused before the library sees the drawing. */
export async function checkDrawing(text: string, context: ReadContext): Promise<void> {
  const { job } = context;
  const { depth, closed } = measureNesting(text);
  checkLimit(job.limits, 'maxSvgDepth', depth, `The SVG's elements nest ${depth} deep`);
  if (!closed)
    throw corrupt('The SVG is truncated: it ends before its elements are closed. Send the whole file.');
  const length = expandedLength(text);
  checkLimit(
    job.limits,
    'maxSvgBytes',
    length,
    `With its entities expanded, the SVG may have ${length} bytes`,
  );
  const pixels = await embeddedPixels(text, context);
  checkLimit(job.limits, 'maxPixels', pixels, `The images within the SVG have ${pixels} pixels`);
  await job.reserve(32 * length + EMBEDDED_BYTES_PER_PIXEL * pixels, 'the parsed SVG');
}
