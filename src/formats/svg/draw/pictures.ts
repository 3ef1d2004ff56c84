import { deflateSync } from 'node:zlib';
import { expectAllocation } from '../../../image/heap.js';
import { wholeOf, type Size } from '../../../image/picture.js';
import { chunk, RGBA, SIGNATURE, words } from '../../png/syntax.js';
import type { Matrix } from '../css/transform.js';
import { dataOf, dataUrl } from '../data-url.js';
import type { DecodedPicture, PictureUse, WantedPicture } from '../protocol.js';
import { fitInto } from '../viewport.js';
import { sideOf } from './scales.js';
import type { Styled } from './styles.js';

/** A picture as rows, deflated, as a chunk, as a file, and as a URL. */
const ENCODING_BYTES_PER_PIXEL = 22;

/** The record of a use, with its copy on the way to the job. */
const USE_BYTES = 384;

/** The library takes pixels only as a file. */
function storedPng({ width, height, data }: DecodedPicture): Uint8Array {
  expectAllocation(ENCODING_BYTES_PER_PIXEL * width * height);
  const length = 4 * width;
  const rows = new Uint8Array((1 + length) * height);
  for (let y = 0; y < height; y++)
    rows.set(data.subarray(y * length, (y + 1) * length), y * (1 + length) + 1);
  return Buffer.concat([
    Buffer.from(SIGNATURE, 'latin1'),
    chunk('IHDR', words(width, height), [8, RGBA, 0, 0, 0]),
    chunk('IDAT', deflateSync(rows, { level: 0, chunkSize: rows.length + 1024 })),
    chunk('IEND'),
  ]);
}

/** From the picture's own size, as the one that it was decoded at has lost its exact shape. */
function place(image: Styled, natural: Size): void {
  const { attributes } = image;
  const [x = 0, y = 0, across, down] = ['x', 'y', 'width', 'height'].map((name) => sideOf(image, name));
  const scale =
    across !== undefined ? across / natural.width : down !== undefined ? down / natural.height : 1;
  const port = { x, y, width: across ?? natural.width * scale, height: down ?? natural.height * scale };
  const preserve = attributes.get('preserveAspectRatio');
  const slices = preserve?.includes('slice') === true;
  for (const [name, value] of Object.entries(slices ? port : fitInto(wholeOf(natural), port, preserve)))
    attributes.set(name, String(value));
  if (!slices) attributes.set('preserveAspectRatio', 'none');
}

/** The pictures that a drawing holds. The library is never given their files, but only what we made of them. */
export class Pictures {
  /** Whether one names a file or URL, or could not be decoded. */
  incomplete = false;

  private readonly byUrl = new Map<string, Styled[]>();
  private readonly uses = new Map<Styled, PictureUse[]>();

  constructor(elements: readonly Styled[]) {
    for (const image of elements.filter(({ name }) => name === 'image' || name === 'feImage')) {
      const url = image.attributes.get('href')?.trim() ?? '';
      if (image.name === 'feImage' && url.startsWith('#')) continue;
      image.attributes.delete('href');
      if (!/^data:/i.test(url)) this.incomplete ||= url !== '';
      else if (this.byUrl.has(url)) this.byUrl.get(url)?.push(image);
      else this.byUrl.set(url, [image]);
    }
  }

  get count(): number {
    return this.byUrl.size;
  }

  /** Notes that an element is drawn with this matrix, from its coordinates to pixels. */
  drawnWith(image: Styled, [a, b, c, d]: Matrix): void {
    const uses = this.uses.get(image) ?? [];
    expectAllocation(USE_BYTES);
    const pixelated = image.values['image-rendering'] === 'optimizeSpeed';
    uses.push({
      scale: pixelated ? undefined : { x: Math.hypot(a, b), y: Math.hypot(c, d) },
      fills: /none|slice/.test(image.attributes.get('preserveAspectRatio') ?? ''),
      width: sideOf(image, 'width'),
      height: sideOf(image, 'height'),
    });
    this.uses.set(image, uses);
  }

  wanted(): WantedPicture[] {
    expectAllocation(USE_BYTES * [...this.uses.values()].reduce((sum, { length }) => sum + length, 0));
    return [...this.byUrl].map(([url, images]) => ({
      // A small Buffer lies in a pool with others, all of which would cross threads with it.
      file: new Uint8Array(dataOf(url) ?? []),
      uses: images.flatMap((image) => this.uses.get(image) ?? [{}]),
    }));
  }

  /** Takes the answers to `wanted`, in its order. */
  insert(pictures: readonly (DecodedPicture | undefined)[]): void {
    for (const [index, images] of [...this.byUrl.values()].entries()) {
      const picture = pictures[index];
      this.incomplete ||= !picture;
      if (!picture) continue;
      const url = dataUrl('image/png', storedPng(picture));
      for (const image of images) {
        image.attributes.set('href', url);
        if (image.name === 'image') place(image, picture.natural);
      }
    }
  }
}
