import { byId, setVariables } from '../dom.js';
import type { Camera } from './camera.js';
import { ARROWS, clamp, consume, drag, shareOf, type Point } from './pointer.js';

const ZOOM_STEP = Math.SQRT2;
const KEY_PAN_PIXELS = 48;
const KEY_SPLIT_PERCENT = 5;
const WHEEL_PIXELS_TO_DOUBLE = 300;
const WHEEL_LINE_PIXELS = 30;

const onPicture = ({ target }: Event): boolean =>
  target instanceof Element && target.closest('.layer') !== null;
const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

function followPointers(stage: HTMLElement, camera: Camera): void {
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top, width, height } = stage.getBoundingClientRect();
    return { x: clientX - left - width / 2, y: clientY - top - height / 2 };
  };
  const pointers = new Map<number, Point>();
  stage.onpointerdown = (event) => {
    if (!onPicture(event) || event.button !== 0) return;
    stage.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
  };
  stage.onlostpointercapture = ({ pointerId }) => pointers.delete(pointerId);
  stage.onpointermove = (event) => {
    const [last, now] = [pointers.get(event.pointerId), pointOf(event)];
    if (!last) return;
    const other = [...pointers.values()].find((point) => point !== last);
    pointers.set(event.pointerId, now);
    if (other)
      camera.zoomTo((camera.zoom * distance(now, other)) / Math.max(1, distance(last, other)), other);
    else camera.pan({ x: now.x - last.x, y: now.y - last.y });
  };
  stage.onwheel = (event) => {
    if (!onPicture(event)) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE_PIXELS);
    camera.zoomTo(camera.zoom * 2 ** (-pixels / WHEEL_PIXELS_TO_DOUBLE), pointOf(event));
  };
}

/** Dragging, pinching, the wheel, the keys and the buttons. */
export function steerCamera(stage: HTMLElement, camera: Camera): void {
  const actions = [
    { id: 'zoom-in', keys: ['+', '='], act: () => camera.zoomTo(camera.zoom * ZOOM_STEP) },
    { id: 'zoom-out', keys: ['-'], act: () => camera.zoomTo(camera.zoom / ZOOM_STEP) },
    { id: 'zoom-fit', keys: ['0'], act: () => camera.fit() },
    { id: 'zoom-actual', keys: ['1'], act: () => camera.zoomTo(1) },
  ];
  for (const { id, act } of actions) byId(id).onclick = act;
  stage.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || stage.dataset.mode === 'plain') return;
    const [arrow, action] = [ARROWS[event.key], actions.find(({ keys }) => keys.includes(event.key))];
    if (arrow) camera.pan({ x: -arrow.x * KEY_PAN_PIXELS, y: -arrow.y * KEY_PAN_PIXELS });
    action?.act();
    if (arrow ?? action) consume(event);
  };
  followPointers(stage, camera);
}

/** The line between before and after. Gives the function that moves it. */
export function steerSplit(stage: HTMLElement, handle: HTMLElement): (percent: number) => void {
  const moveTo = (percent: number): void => {
    const inside = clamp(percent, 0, 100);
    handle.ariaValueNow = String(Math.round(inside));
    setVariables(stage, { split: `${inside}%` });
  };
  handle.onpointerdown = (down) => drag(handle, down, (event) => moveTo(100 * shareOf(event, stage).x));
  handle.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (arrow) moveTo(Number(handle.ariaValueNow) + (arrow.x - arrow.y) * KEY_SPLIT_PERCENT);
    else if (event.key === 'Home' || event.key === 'End') moveTo(event.key === 'Home' ? 0 : 100);
    else return;
    consume(event);
  };
  return moveTo;
}
