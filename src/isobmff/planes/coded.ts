import type { Size } from '../../image/picture.js';
import type { Subsampling } from '../../image/planar.js';

// What the job's side and a video codec's side of a call agree on.

/** How levels stand for colours, by the code points of H.273. */
export interface Signal {
  readonly primaries: number;
  readonly transfer: number;
  readonly matrix: number;
  readonly fullRange: boolean;
}

export interface PlaneFormat {
  /** Over 8, a sample takes a 16-bit word. */
  readonly bitDepth: number;
  /** Absent if there is only luma, or only luma is wanted. */
  readonly chroma?: Subsampling;
}

/** What coded data says of itself. */
export interface StreamFacts extends PlaneFormat {
  readonly signal: Signal;
  /** Along each axis: whether a chroma sample lies on the first of its two pixels, and not between them. */
  readonly cosited: { readonly x: boolean; readonly y: boolean };
}

/** A tile or a frame. */
export interface CodedPicture {
  /** The codec's configuration record. */
  readonly config: Uint8Array;
  readonly pieces: readonly Uint8Array[];
  /** Whether it needs no picture before it. */
  readonly key: boolean;
}

/** The colour or the alpha of an image: its tiles row by row, or its frames. */
export interface CodedImage {
  readonly size: Size;
  readonly tile: Size;
  readonly pictures: readonly CodedPicture[];
  readonly columns: number;
}

export interface PlanesRequest {
  /** The data of all pictures, one after another. */
  readonly data: Uint8Array;
  readonly pictures: readonly { readonly config: Uint8Array; readonly length: number }[];
  /** This many at the start are decoded only for the sake of those after them. */
  readonly skipped: number;
  readonly size: Size;
  readonly format: PlaneFormat;
}

/** The planes of each picture that was not skipped, one after another and with no padding. */
export interface Planes {
  readonly data: Uint8Array;
}

/** Where a plane lies among those of its picture. */
export interface PlaneLayout extends Size {
  readonly offset: number;
  readonly rowBytes: number;
}

export const bytesPerSample = ({ bitDepth }: PlaneFormat): number => (bitDepth > 8 ? 2 : 1);
export const codedBytes = (pictures: readonly CodedPicture[]): number =>
  pictures.reduce((sum, { pieces }) => pieces.reduce((more, { length }) => more + length, sum), 0);

export function planeLayouts(size: Size, format: PlaneFormat): PlaneLayout[] {
  const { chroma } = format;
  let end = 0;
  return [{ x: 1, y: 1 }, ...(chroma ? [chroma, chroma] : [])].map((step) => {
    const [width, height] = [Math.ceil(size.width / step.x), Math.ceil(size.height / step.y)];
    const rowBytes = width * bytesPerSample(format);
    return { width, height, rowBytes, offset: (end += rowBytes * height) - rowBytes * height };
  });
}

export const pictureBytes = (size: Size, format: PlaneFormat): number =>
  planeLayouts(size, format).reduce((sum, { rowBytes, height }) => sum + rowBytes * height, 0);

/** Where a library has left a plane in its heap. */
export interface HeapPlane {
  readonly address: number;
  readonly stride: number;
}

/** Decodes one picture, and hands its planes to `take` before they are freed. It does not call that if it fails. */
export type PictureDecoder = (
  data: Uint8Array,
  config: Uint8Array,
  take: (heap: Uint8Array, planes: readonly HeapPlane[]) => void,
) => void;

/** The library's side of a request. Undefined if a picture cannot be decoded. */
export function decodePictures(request: PlanesRequest, decode: PictureDecoder): Planes | undefined {
  const { pictures, skipped, size, format } = request;
  const [layouts, bytes] = [planeLayouts(size, format), pictureBytes(size, format)];
  // Every byte is written, or the buffer is dropped.
  const data = new Uint8Array(Buffer.allocUnsafeSlow((pictures.length - skipped) * bytes).buffer);
  let [at, taken] = [0, -1];
  for (const [index, { config, length }] of pictures.entries()) {
    decode(request.data.subarray(at, (at += length)), config, (heap, planes) => {
      taken = index;
      if (index < skipped) return;
      layouts.forEach(({ offset, rowBytes, height }, plane) => {
        const { address, stride } = planes[plane];
        const start = (index - skipped) * bytes + offset;
        const [runs, run] = stride === rowBytes ? [1, height * rowBytes] : [height, rowBytes];
        for (let y = 0, from = address; y < runs; y++, from += stride)
          data.set(heap.subarray(from, from + run), start + y * run);
      });
    });
    if (taken !== index) return undefined;
  }
  return { data };
}
