import { viewOf } from '../../../image/byte-reader.js';
import { corrupt, unsupported } from '../../../image/errors.js';
import { Marker } from '../markers.js';

export interface Component {
  readonly id: number;
  /** Blocks across and down in an MCU. */
  readonly h: number;
  readonly v: number;
  readonly quantTable: number;
}

export interface FrameHeader {
  readonly marker: number;
  readonly precision: number;
  readonly width: number;
  /** 0 until a DNL segment has given it. */
  height: number;
  readonly components: readonly Component[];
}

export function parseFrame(marker: number, body: Uint8Array): FrameHeader {
  const count = body[5];
  if (!(count > 0 && body.length >= 6 + 3 * count))
    throw corrupt('The JPEG frame header is too short for its components.');
  const components = Array.from({ length: count }, (_, index): Component => {
    const [id, sampling, quantTable] = body.subarray(6 + 3 * index);
    // A lone component's blocks are not grouped, whatever its factors say.
    return count === 1
      ? { id, h: 1, v: 1, quantTable }
      : { id, h: sampling >> 4, v: sampling & 15, quantTable };
  });
  return {
    marker,
    precision: body[0],
    height: viewOf(body).getUint16(1),
    width: viewOf(body).getUint16(3),
    components,
  };
}

export const isProgressive = ({ marker }: FrameHeader): boolean =>
  marker !== Marker.SOF55 && (marker & 3) === 2;

export const isArithmetic = ({ marker }: FrameHeader): boolean => (marker & 8) !== 0;

/** The low bits of a frame marker say which process it is. */
function foreignProcess({ marker, precision }: FrameHeader): string | undefined {
  if (marker === Marker.SOF55) return 'JPEG-LS';
  const traits = [
    ...(marker & 4 ? ['hierarchical'] : []),
    ...((marker & 3) === 3 ? ['lossless'] : []),
    ...(precision === 8 ? [] : [`${precision}-bit`]),
  ];
  return traits.length > 0 ? `${traits.join(' ')} JPEG` : undefined;
}

export function checkDecodable(frame: FrameHeader): void {
  const process = foreignProcess(frame);
  if (process)
    throw unsupported(`The input is ${process}. Save it as an 8-bit baseline or progressive JPEG.`);
  const { components } = frame;
  if (![1, 3, 4].includes(components.length))
    throw unsupported(`The JPEG has ${components.length} components. Only 1, 3 or 4 make a picture.`);
  if (components.some(({ h, v }) => h < 1 || h > 4 || v < 1 || v > 4))
    throw corrupt('The JPEG has a sampling factor outside 1 to 4.');
}
