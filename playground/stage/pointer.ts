export interface Point {
  readonly x: number;
  readonly y: number;
}

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

export const ARROWS: Readonly<Record<string, Point | undefined>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** Where a pointer is in an element, from 0 to 1 each way. */
export function shareOf({ clientX, clientY }: MouseEvent, node: HTMLElement): Point {
  const { left, top, width, height } = node.getBoundingClientRect();
  return { x: clamp((clientX - left) / width, 0, 1), y: clamp((clientY - top) / height, 0, 1) };
}

/** Follows the pointer that went down on `node` until it is lifted. */
export function drag(node: HTMLElement, down: PointerEvent, move: (event: PointerEvent) => void): void {
  down.stopPropagation();
  node.setPointerCapture(down.pointerId);
  node.onpointermove = (event) => event.pointerId === down.pointerId && move(event);
  node.onlostpointercapture = () => (node.onpointermove = null);
}

/** Keeps a key that an element has used from also moving the picture or the page. */
export function consume(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}
