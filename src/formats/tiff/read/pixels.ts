import { cannotApply } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import { rowBytes, type Shape } from '../../../image/picture.js';
import {
  allocateStrip,
  rowAddress,
  sliceRows,
  strideFor,
  stripBytes,
  type Strip,
  type Strips,
} from '../../../image/strip.js';
import { Workspace } from '../../../workspace/workspace.js';
import type { InterleavedDecoder } from '../../../image/format.js';
import type { Directory } from './directory.js';
import { HighWater } from './file.js';
import { jpegUnpacker } from './jpeg.js';
import { readPage, type Page } from './page.js';
import { readColourMap, rowMaker, shapeOf } from './samples.js';
import type { Rows, Segment, Unpacker } from './segment.js';
import { readStorage, type Storage } from './storage.js';
import { Compression, Photometric, Predictor } from '../tags.js';
import { unpackerFor } from './unpack.js';
import { ycbcrUnpacker } from './ycbcr.js';

/** No scheme makes data this many times longer, beside a little for its tables. */
const WORST_EXPANSION = 16;
const WORST_OVERHEAD = 1 << 16;

export interface PagePlan {
  readonly storage: Storage;
  readonly unpacker: Unpacker;
  readonly colourMap?: readonly Uint8Array[];
}

export async function planPage(page: Page, job: Job): Promise<PagePlan> {
  const storage = await readStorage(page, job);
  const colourMap = await readColourMap(storage);
  if (storage.compression === Compression.Jpeg)
    return { storage, colourMap, unpacker: await jpegUnpacker(storage, job) };
  if (storage.photometric !== Photometric.YCbCr)
    return { storage, colourMap, unpacker: await unpackerFor(storage, job) };
  return { storage: { ...storage, predictor: Predictor.None }, unpacker: await ycbcrUnpacker(storage, job) };
}

/** Plain strips pass a row at a time. Tiles and planes are put together a row of segments at a time. */
const isStreamed = ({ across, planes }: Storage): boolean => across * planes === 1;
const bandRows = (storage: Storage): number =>
  isStreamed(storage) ? 1 : Math.min(storage.segment.height, storage.header.height);
const bandStride = (storage: Storage): number => strideFor(storage.rowBytes * storage.across);

function memoryFor({ storage, unpacker }: PagePlan): number {
  const band = bandStride(storage) * bandRows(storage) * storage.planes;
  return band + storage.rowBytes + rowBytes(shapeOf(storage)) + unpacker.memory;
}

/** Gives a function that puts a stored row at an address, as little-endian samples with no predictor. */
function rowPlacer(workspace: Workspace, storage: Storage): (row: Uint8Array, to: number) => void {
  const { bytes, kernels } = workspace;
  const { bits, step, predictor, segment, directory } = storage;
  const [count, size] = [segment.width * step, bits / 8];
  const spare = workspace.allocate(storage.rowBytes);
  if (predictor === Predictor.FloatingPoint) {
    return (row, to) => {
      bytes.set(row, spare);
      kernels.undoDifferences(spare, count * size, step, 1);
      kernels.joinBytePlanes(spare, count, size, to);
    };
  }
  return (row, to) => {
    bytes.set(row, to);
    if (bits % 16 === 0 && !directory.littleEndian) kernels.swapSampleBytes(to, count, size);
    if (predictor === Predictor.Horizontal) kernels.undoDifferences(to, count, step, size);
  };
}

/** For each row of segments, the lowest offset that it or a later one starts at. */
function lowestOffsets({ offsets, across, down }: Storage): Float64Array {
  const lowest = new Float64Array(down + 1).fill(Infinity);
  offsets.forEach((offset, index) => {
    const band = Math.floor(index / across) % down;
    lowest[band] = Math.min(lowest[band], offset);
  });
  for (let band = down - 1; band >= 0; band--) lowest[band] = Math.min(lowest[band], lowest[band + 1]);
  return lowest;
}

/** The addresses of the picture's rows, each valid until the next. */
async function* pictureRows(plan: PagePlan, workspace: Workspace, job: Job): AsyncIterable<number> {
  const { storage } = plan;
  const { across, down, segment, header, directory, offsets, lengths } = storage;
  const unpack = plan.unpacker.start(workspace);
  const place = rowPlacer(workspace, storage);
  const makeRow = rowMaker(workspace, storage, plan.colourMap);
  const stride = bandStride(storage);
  const planes = Array.from({ length: storage.planes }, () => workspace.allocate(stride * bandRows(storage)));
  const longest = storage.rowBytes * segment.height * WORST_EXPANSION + WORST_OVERHEAD;
  // Another page could use any part of the file.
  const lowest = directory.isLast ? lowestOffsets(storage) : undefined;
  for (let band = 0; band < down; band++) {
    if (lowest) directory.file.forgetBefore(lowest[band]);
    const rows = Math.min(segment.height, header.height - band * segment.height);
    const rowsAt = (plane: number, column: number): Promise<Rows> => {
      const index = (plane * down + band) * across + column;
      const part: Segment = {
        offset: offsets[index],
        length: Math.min(lengths.at(index) ?? 0, longest),
        rows,
      };
      return unpack(part);
    };
    if (isStreamed(storage)) {
      for await (const row of await rowsAt(0, 0)) {
        place(row, planes[0]);
        yield makeRow(planes);
      }
      continue;
    }
    for (const [plane, address] of planes.entries()) {
      for (let column = 0; column < across; column++) {
        let y = 0;
        for await (const row of await rowsAt(plane, column)) {
          place(row, address + y++ * stride + column * storage.rowBytes);
          if (y % 16 === 1) await job.pause();
        }
      }
    }
    for (let y = 0; y < rows; y++) yield makeRow(planes.map((address) => address + y * stride));
  }
}

/** Pages differ in what they need, so each is decoded in a workspace of its own and copied to `buffer`. */
async function* pageStrips(plan: PagePlan, job: Job, target: Workspace, buffer: Strip): Strips {
  const length = rowBytes(shapeOf(plan.storage));
  const workspace = Workspace.acquire(memoryFor(plan));
  try {
    let rows = 0;
    for await (const address of pictureRows(plan, workspace, job)) {
      target.bytes.set(workspace.bytes.subarray(address, address + length), rowAddress(buffer, rows++));
      if (rows < buffer.rows) continue;
      yield buffer;
      rows = 0;
      await job.pause();
    }
    if (rows > 0) yield sliceRows(buffer, 0, rows);
  } finally {
    workspace.release();
  }
}

const describe = ({ width, height, channels, depth, space }: Shape): string =>
  `${width}x${height} with ${channels}${space ? (space === 'cmyk' ? ' CMYK' : ' Lab') : ''} channels of ${depth} bits`;

/** Decodes page number `index`, and as many of the `later` ones as are asked for. */
export function tiffDecoder(
  first: PagePlan,
  index: number,
  later: AsyncIterable<Directory>,
  job: Job,
): InterleavedDecoder {
  const shape = shapeOf(first.storage);
  return {
    shape,
    memory: memoryFor(first) + stripBytes(shape),
    async *frames(workspace) {
      const buffer = allocateStrip(workspace, shape);
      const extra = new HighWater(job, 'a later page');
      let number = index;
      yield { index, delay: 0, strips: pageStrips(first, job, workspace, buffer) };
      for await (const directory of later) {
        number++;
        const plan = await planPage(await readPage(directory), job);
        const [found, wanted] = [describe(shapeOf(plan.storage)), describe(shape)];
        if (found !== wanted)
          throw cannotApply(
            `Page ${number} is ${found}, but page ${index} is ${wanted}. Ask for each with frame=.`,
          );
        await extra.hold(memoryFor(plan) - memoryFor(first));
        yield { index: number, delay: 0, strips: pageStrips(plan, job, workspace, buffer) };
      }
    },
  };
}
