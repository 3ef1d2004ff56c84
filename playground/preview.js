import { element } from './dom.js';

const MAX_TEXT_BYTES = 200_000;
const addresses = new WeakMap();

export function sizeText(bytes) {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(2)} MB`;
}

async function viewOf(blob, src, alt) {
  if (blob.type.startsWith('text/')) return element('pre', {}, await blob.slice(0, MAX_TEXT_BYTES).text());
  if (blob.type.startsWith('video/')) return element('video', { src, controls: true, loop: true });
  const image = element('img', { src, alt });
  return image.decode().then(
    () => image,
    () => undefined,
  );
}

/** Shows a file in `frame`. One that the browser cannot draw is shown as what `convert` gives for it. */
export async function show(frame, blob, { alt, convert, signal }) {
  const made = [URL.createObjectURL(blob)];
  let view = await viewOf(blob, made[0], alt);
  const converted = view ? undefined : await convert().catch(() => undefined);
  if (converted) {
    made.push(URL.createObjectURL(converted));
    view = await viewOf(converted, made[1], alt);
  }
  const unused = signal.aborted ? made : (addresses.get(frame) ?? []);
  unused.forEach((address) => URL.revokeObjectURL(address));
  signal.throwIfAborted();
  addresses.set(frame, made);
  frame.replaceChildren(view ?? element('p', { className: 'hint' }, 'The browser cannot show this format.'));
  return { address: made[0], width: view?.naturalWidth, height: view?.naturalHeight };
}
