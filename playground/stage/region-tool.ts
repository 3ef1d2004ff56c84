import { element, setVariables } from '../dom.js';
import type { Texts } from '../service/data.js';
import { ARROWS, clamp, consume, drag, shareOf, type Point } from './pointer.js';
import type { Tool } from './stage.js';
import type { Size } from './view.js';

/** Its edges, from 0 to 1. */
type Box = Readonly<Record<'west' | 'north' | 'east' | 'south', number>>;

const HANDLES = ['north', 'east', 'south', 'west', 'north east', 'south east', 'south west', 'north west'];
const KEY_STEP = 0.01;
const LEAST_SIDE = 0.005;

const scaleOf = (args: Texts, size: Size): Size =>
  args.relative === 'true' ? { width: 1, height: 1 } : size;

function boxOf(args: Texts, size: Size): Box {
  const { width, height } = scaleOf(args, size);
  const [x, y] = [Number(args.x) / width || 0, Number(args.y) / height || 0];
  const [w, h] = [Number(args.w) / width || 1, Number(args.h) / height || 1];
  const west = args.anchor === 'center' ? x - w / 2 : x;
  const north = args.anchor === 'center' ? y - h / 2 : args.anchor === 'bottom_left' ? y - h : y;
  const [left, top] = [clamp(west, 0, 1 - LEAST_SIDE), clamp(north, 0, 1 - LEAST_SIDE)];
  return { west: left, north: top, east: clamp(west + w, left, 1), south: clamp(north + h, top, 1) };
}

function moved(box: Box, by: Point): Box {
  const [x, y] = [clamp(by.x, -box.west, 1 - box.east), clamp(by.y, -box.north, 1 - box.south)];
  return { west: box.west + x, east: box.east + x, north: box.north + y, south: box.south + y };
}

/** Takes the named edges to a point. One that passes its opposite changes places with it. */
function stretched(box: Box, edges: string, to: Point): Box {
  const edge = (name: keyof Box, place: number): number => (edges.includes(name) ? place : box[name]);
  const [west, east] = [edge('west', to.x), edge('east', to.x)].sort((a, b) => a - b);
  const [north, south] = [edge('north', to.y), edge('south', to.y)].sort((a, b) => a - b);
  return { west, north, east, south };
}

/** A box to drag, which it writes into `args` in the units that they have. */
export function regionTool(args: Texts, size: Size, changed: () => void): Tool {
  let box = boxOf(args, size);
  const label = element('output');
  const frame = element('div', { className: 'region' }, label);
  frame.append(...HANDLES.map((edges) => element('i', { className: edges })));
  const ariaLabel = 'The region. Arrow keys move it, and with Shift they resize it.';
  const overlay = element(
    'div',
    { className: 'overlay', tabIndex: 0, role: 'application', ariaLabel },
    frame,
  );

  function draw(): void {
    setVariables(frame, box);
    const [width, height] = [(box.east - box.west) * size.width, (box.south - box.north) * size.height];
    label.textContent = `${Math.round(width)} × ${Math.round(height)}`;
  }

  function use(next: Box): void {
    const [w, h] = [next.east - next.west, next.south - next.north];
    if (w < LEAST_SIDE || h < LEAST_SIDE) return;
    box = next;
    const { width, height } = scaleOf(args, size);
    const numbers = { x: box.west * width, y: box.north * height, w: w * width, h: h * height };
    for (const [name, value] of Object.entries(numbers))
      args[name] = String(Number(value.toFixed(args.relative === 'true' ? 3 : 0)));
    delete args.anchor;
    delete args.gravity;
    draw();
    changed();
  }

  overlay.onpointerdown = (down) => {
    const [from, start, { target }] = [shareOf(down, overlay), box, down];
    const fresh = { west: from.x, east: from.x, north: from.y, south: from.y };
    drag(overlay, down, (event) => {
      const to = shareOf(event, overlay);
      if (target === frame) use(moved(start, { x: to.x - from.x, y: to.y - from.y }));
      else if (target === overlay) use(stretched(fresh, 'south east', to));
      else if (target instanceof Element) use(stretched(start, target.className, to));
    });
  };
  overlay.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    consume(event);
    const by = { x: arrow.x * KEY_STEP, y: arrow.y * KEY_STEP };
    const corner = { x: clamp(box.east + by.x, 0, 1), y: clamp(box.south + by.y, 0, 1) };
    use(event.shiftKey ? stretched(box, 'south east', corner) : moved(box, by));
  };
  draw();
  return { overlay, prompt: 'Drag the box, or draw a new one' };
}
