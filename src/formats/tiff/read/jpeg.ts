import { ByteReader } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import { checkLimit } from '../../../image/limits.js';
import type { Plane } from '../../../image/planar.js';
import { copyRows, rowAddress, sliceRows, strideFor, type Strip } from '../../../image/strip.js';
import { Workspace } from '../../../workspace/workspace.js';
import type { PlanarDecoder } from '../../../image/format.js';
import { jpeg } from '../../jpeg/index.js';
import { HighWater } from './file.js';
import { unsupportedFeature } from './page.js';
import type { Rows, Segment, Unpacker } from './segment.js';
import type { Storage } from './storage.js';
import { Photometric, Tag } from '../tags.js';

const MARKER_BYTES = 2;

/** Some writers round a strip up to whole blocks. */
const PADDING = 32;

async function gatherPlanes(decoder: PlanarDecoder, workspace: Workspace, job: Job): Promise<Strip[]> {
  const { planes } = decoder.shape;
  const blocks = planes.map(({ width, height }) => {
    const stride = strideFor(width);
    return { address: workspace.allocate(stride * height), stride, rows: height };
  });
  const tops = planes.map(() => 0);
  for await (const band of decoder.bands(workspace)) {
    band.forEach((strip, index) => {
      copyRows(workspace, strip, sliceRows(blocks[index], tops[index], strip.rows), planes[index].width);
      tops[index] += strip.rows;
    });
    await job.pause();
  }
  return blocks;
}

/** The address of row `y` of a plane at full resolution, which is made in `spare` if need be. */
function fullRow(
  workspace: Workspace,
  plane: Plane,
  block: Strip,
  y: number,
  width: number,
  spare: number,
): number {
  if (plane.stepX === 1 && plane.stepY === 1) return rowAddress(block, y);
  const place = Math.max((y + 0.5) / plane.stepY - 0.5, 0);
  const [upper, lower] = [0, 1].map((down) =>
    rowAddress(block, Math.min(Math.floor(place) + down, plane.height - 1)),
  );
  workspace.kernels.stretchPlaneRow(upper, lower, place % 1, plane.width, plane.stepX, width, spare);
  return spare;
}

/** Each segment is a JPEG file of its own, less the tables that they share. YCbCr comes out as RGB. */
export async function jpegUnpacker(storage: Storage, job: Job): Promise<Unpacker> {
  const { directory, segment, step, photometric, rowBytes } = storage;
  const ycbcr = photometric === Photometric.YCbCr;
  if (step > 4 || (ycbcr && step < 3)) throw unsupportedFeature('JPEG with this arrangement of channels');
  const tableBytes = directory.byteLength(Tag.JPEGTables);
  checkLimit(job.limits, 'maxMetadataBytes', tableBytes, `The TIFF has ${tableBytes} bytes of JPEG tables`);
  const tables = await directory.bytes(Tag.JPEGTables);
  const held = new HighWater(job, 'a JPEG strip or tile');

  /** What the JPEG decoder reserves is free again after each segment. */
  function segmentJob(): Job {
    let total = 0;
    const reserve = (bytes: number): Promise<void> => held.hold((total += bytes));
    return Object.assign(Object.create(job) as Job, { reserve, pause: () => job.pause() });
  }

  async function openSegment({ offset, length, rows }: Segment, job: Job): Promise<PlanarDecoder> {
    const data = await directory.file.read(offset, length);
    const parts = tables ? [tables.subarray(0, -MARKER_BYTES), data.subarray(MARKER_BYTES)] : [data];
    const checkSize = ({ width, height }: { width: number; height: number }): void => {
      if (
        width < segment.width ||
        width > segment.width + PADDING ||
        height < rows ||
        height > 4 * segment.height + PADDING
      )
        throw corrupt(`The TIFF has a JPEG of ${width}x${height} for a part of ${segment.width}x${rows}.`);
    };
    const context = { job, purpose: 'pixels', firstFrame: 0, lenient: false, onSize: checkSize } as const;
    const decoder = (await jpeg.open?.(new ByteReader(parts), context))?.decoder?.({});
    if (!decoder || 'frames' in decoder) throw unsupportedFeature('a JPEG process other than 8-bit DCT');
    checkSize(decoder.shape);
    if (decoder.shape.planes.length !== step)
      throw corrupt('The TIFF and its JPEG data differ in their channels.');
    return decoder;
  }

  async function* rowsOf(part: Segment): Rows {
    const job = segmentJob();
    const decoder = await openSegment(part, job);
    const { planes, width, height } = decoder.shape;
    const memory = decoder.memory + step * strideFor(width) * (height + 2);
    await job.reserve(memory, '');
    // The decoder allocates anew for each file, and only a whole workspace can be given back.
    const workspace = Workspace.acquire(memory);
    try {
      const blocks = await gatherPlanes(decoder, workspace, job);
      const spares = planes.map(() => workspace.allocate(width));
      const row = workspace.allocate(width * 4);
      for (let y = 0; y < part.rows; y++) {
        const sources = planes.map((plane, index) =>
          fullRow(workspace, plane, blocks[index], y, width, spares[index]),
        );
        const [first, second, third, fourth = 0] = sources;
        if (step > 2) workspace.kernels.joinPlanes(first, second, third, fourth, ycbcr, 0, width, row);
        else
          sources.forEach((source, index) =>
            workspace.kernels.copyRows(source, 1, row + index, step, 1, width),
          );
        yield workspace.bytes.subarray(row, row + rowBytes);
      }
    } finally {
      workspace.release();
    }
  }

  return { memory: tableBytes, start: () => async (part) => rowsOf(part) };
}
