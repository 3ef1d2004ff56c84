import { element } from '../dom.js';

const MAX_TEXT_BYTES = 200_000;

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A decoded picture, with the size that the service sees in it. */
export interface View extends Size {
  readonly image: HTMLImageElement;
}

const views = new WeakMap<Blob, Promise<View | undefined>>();
let videoAddress = '';

/** Gives nothing for a file that the browser cannot draw. */
export async function imageOf(blob: Blob): Promise<HTMLImageElement | undefined> {
  const image = element('img', { alt: '', draggable: false, src: URL.createObjectURL(blob) });
  await new Promise((resolve) => Object.assign(image, { onload: resolve, onerror: resolve }));
  // A picture too large to decode ahead is still drawn.
  await image.decode().catch(() => undefined);
  URL.revokeObjectURL(image.src);
  return image.naturalWidth > 0 ? image : undefined;
}

/** The same blob gives the same element. */
export function viewOf(blob: Blob): Promise<View | undefined> {
  const view =
    views.get(blob) ??
    imageOf(blob).then((image) => image && { image, width: image.naturalWidth, height: image.naturalHeight });
  views.set(blob, view);
  return view;
}

/** For a result that is no picture. */
export async function plainViewOf(blob: Blob): Promise<HTMLElement | undefined> {
  if (blob.type.startsWith('text/')) return element('pre', {}, await blob.slice(0, MAX_TEXT_BYTES).text());
  if (!blob.type.startsWith('video/')) return undefined;
  URL.revokeObjectURL(videoAddress);
  videoAddress = URL.createObjectURL(blob);
  return element('video', { src: videoAddress, controls: true, loop: true });
}
