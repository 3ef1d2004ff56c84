import { corrupt, TruncatedError } from '../../../image/errors.js';
import { forgive } from '../../../image/lenient.js';
import { checkLimit } from '../../../image/limits.js';
import type { Bands, PlanarShape } from '../../../image/planar.js';
import type { Channels } from '../../../image/picture.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { DecodeHints, PlanarDecoder, ReadContext } from '../../../image/format.js';
import { conditioningTable, huffmanTable, parseScan, type Scan } from './coding.js';
import { coefficientMemory, Coefficients, type Holding } from './coefficients.js';
import { checkDecodable, isArithmetic, isProgressive, type FrameHeader } from './frame.js';
import type { JpegParser } from './structure.js';
import { BLOCK_LAYOUTS, planFrame, type FramePlan } from './scale.js';
import { skipToMarker } from './segments.js';
import { ScanKernel, scanMemory, ShortScanError, type Entropy } from './scan-kernel.js';

/** What one decode works with. */
interface Decoding {
  readonly parser: JpegParser;
  readonly frame: FrameHeader;
  readonly store: Coefficients;
  readonly kernel: ScanKernel;
  readonly context: ReadContext;
}

/** Sets a scan up. Gives its number of rows, and the function that decodes one. */
function beginScan(
  { parser, frame, store, kernel }: Decoding,
  scan: Scan,
): { rows: number; decodeRow: (row: number) => Promise<void> | undefined } {
  const { coding } = parser;
  const { mcuColumns, mcuRows, wanted } = store.plan;
  const tableOf = isArithmetic(frame) ? conditioningTable : huffmanTable;
  const alone = scan.components.length === 1;
  const blocks = scan.components.flatMap(({ index, dcTable, acTable }, place) => {
    const component = store.components[index];
    store.latchQuantTable(component, coding);
    // In a scan of one component, an MCU is one block.
    const { h, v } = alone ? { h: 1, v: 1 } : component;
    const setup = {
      dc: scan.start === 0 && !scan.refines ? tableOf(coding, 'dc', dcTable) : undefined,
      ac: scan.end > 0 ? tableOf(coding, 'ac', acTable) : undefined,
      slots: component.slots,
      component: place,
      step: h * component.blockBytes,
      lastKept: BLOCK_LAYOUTS[component.size].lastKept,
    };
    return Array.from({ length: h * v }, (_, block) => ({
      setup,
      component,
      v,
      x: block % h,
      y: Math.floor(block / h),
    }));
  });
  const { columns, rows, v } = alone ? blocks[0].component : { columns: mcuColumns, rows: mcuRows, v: 1 };
  const mcuCount = columns * rows;
  const [firstWanted, endWanted] = [wanted.y * v * columns, (wanted.y + wanted.height) * v * columns];
  kernel.begin(
    scan,
    { interval: coding.interval || mcuCount, mcuCount, firstWanted, endWanted },
    blocks.map(({ setup }) => setup),
  );
  const placeBlocks = (row: number): void =>
    blocks.forEach(({ component, v, x, y }, index) => {
      const address = store.blockRow(component, row * v + y) + x * component.blockBytes;
      kernel.placeBlock(index, address, store.maskRow(component, row));
    });
  return {
    rows,
    decodeRow(row) {
      // If only one row is held, each lies where the first did.
      if (row === 0 || store.holding !== 'row') placeBlocks(row);
      return kernel.decodeRow(row, columns);
    },
  };
}

/** With `lenient`, the end of the data is the end of the picture, and what is missing stays grey. */
function forgiveTruncation(error: unknown, { context }: Decoding): void {
  if (!(error instanceof TruncatedError || error instanceof ShortScanError)) throw error;
  forgive(error, context);
}

async function* streamScan(decoding: Decoding, scan: Scan): Bands {
  const { rows, decodeRow } = beginScan(decoding, scan);
  let whole = true;
  for (let row = 0; row < rows; row++) {
    decoding.store.clearRow();
    try {
      const waiting = whole && decodeRow(row);
      if (waiting) await waiting;
    } catch (error) {
      forgiveTruncation(error, decoding);
      whole = false;
    }
    const band = decoding.store.transformRow(row);
    if (band) yield band;
  }
}

async function readAllScans(decoding: Decoding, first: Scan): Promise<void> {
  const { parser, frame, store, context } = decoding;
  // For each component and coefficient, the lowest bit that has come.
  const lowBits = frame.components.map(() => new Uint8Array(64).fill(0xff));
  const complete = (): boolean => lowBits.every((bits) => bits.every((bit) => bit === 0));
  for (let scan: Scan | undefined = first, count = 1; scan; count++) {
    checkLimit(context.job.limits, 'maxJpegScans', count, `The JPEG has at least ${count} scans`);
    // At one sample a block, no AC scan can show.
    if (scan.start === 0 || store.components[scan.components[0].index].size > 1) {
      const { rows, decodeRow } = beginScan(decoding, scan);
      for (let row = 0; row < rows; row++) {
        const waiting = decodeRow(row) ?? context.job.pause();
        if (waiting) await waiting;
      }
    } else if (!(await skipToMarker(parser.reader))) throw parser.reader.truncated();
    for (const { index } of scan.components) lowBits[index].fill(scan.lowBit, scan.start, scan.end + 1);
    if (complete()) return;
    const next = await parser.nextScan();
    scan = next && parseScan(next, frame);
  }
  if (!parser.ended) throw parser.reader.truncated();
  if (lowBits.some(([dc]) => dc === 0xff))
    throw corrupt('The JPEG ends with no scan for one of its components.');
}

async function* bufferScans(decoding: Decoding, first: Scan): Bands {
  await readAllScans(decoding, first).catch((error: unknown) => forgiveTruncation(error, decoding));
  for (let row = 0; row < decoding.store.plan.mcuRows; row++) {
    const band = decoding.store.transformRow(row);
    if (!band) continue;
    yield band;
    await decoding.context.job.pause();
  }
}

/** In a smaller frame, decoding ahead would hardly begin. */
const LEAST_MCUS_AHEAD = 1000;

/** At full scale, copying whole blocks would cost what decoding them ahead has gained. */
function entropyOf(frame: FrameHeader, { components, mcuColumns, mcuRows }: FramePlan): Entropy {
  if (isArithmetic(frame)) return 'arithmetic';
  const pays = components[0].size < 8 && mcuColumns * mcuRows >= LEAST_MCUS_AHEAD;
  return pays && !isProgressive(frame) ? 'huffman-ahead' : 'huffman';
}

/** Plans the decoding of a JPEG that has been read as far as `scanHeader`, that of its first scan. */
export function jpegDecoder(
  parser: JpegParser,
  frame: FrameHeader,
  scanHeader: Uint8Array,
  context: ReadContext,
  hints: DecodeHints,
): PlanarDecoder {
  checkDecodable(frame);
  const scan = parseScan(scanHeader, frame);
  const channels = frame.components.length as Channels;
  const ycbcr = parser.isYcbcr(frame);
  const plan = planFrame(frame, ycbcr, hints);
  const entropy = entropyOf(frame, plan);
  const holding: Holding = isProgressive(frame)
    ? 'progressive'
    : scan.components.length < channels
      ? 'frame'
      : 'row';
  // Adobe stores 255 for no ink. YCCK's first three channels were inverted once more on their way to YCbCr.
  const inks = channels === 4 ? { space: 'cmyk' as const, inverted: [!ycbcr, !ycbcr, !ycbcr, true] } : {};
  const planes = plan.components.map(({ plane }) => plane);
  const shape: PlanarShape = {
    layout: 'planar',
    width: frame.width,
    height: frame.height,
    channels,
    depth: 8,
    ycbcr,
    planes,
    ...inks,
  };
  return {
    shape,
    memory: scanMemory(entropy) + coefficientMemory(plan, holding),
    bands(workspace: Workspace) {
      const store = new Coefficients(workspace, plan, holding);
      const kernel = new ScanKernel(workspace, parser.reader, context, entropy);
      const decoding = { parser, frame, context, store, kernel };
      return holding === 'row' ? streamScan(decoding, scan) : bufferScans(decoding, scan);
    },
  };
}
