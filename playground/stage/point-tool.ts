import { element, setVariables } from '../dom.js';
import { ARROWS, clamp, consume, shareOf, type Point } from './pointer.js';
import type { Tool } from './stage.js';

const KEY_STEP = 0.05;

/** Asks for a focal point. `current` and what `choose` gets are gravities, such as `0.3x0.6`. */
export function pointTool(current: string, choose: (gravity: string) => void): Tool {
  const [x = 0.5, y = 0.5] = /^[\d.]+x[\d.]+$/.test(current) ? current.split('x').map(Number) : [];
  let point: Point = { x, y };
  const marker = element('div', { className: 'point' });
  const ariaLabel = 'The focal point. Arrow keys move it, and Enter sets it.';
  const overlay = element(
    'div',
    { className: 'overlay', tabIndex: 0, role: 'application', ariaLabel },
    marker,
  );
  const moveTo = (to: Point): void => setVariables(marker, { ...(point = to) });
  const finish = (): void => choose([point.x, point.y].map((share) => Number(share.toFixed(2))).join('x'));

  overlay.onpointerdown = (event) => event.stopPropagation();
  overlay.onclick = (event) => {
    moveTo(shareOf(event, overlay));
    finish();
  };
  overlay.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow && event.key !== 'Enter') return;
    consume(event);
    if (!arrow) return finish();
    moveTo({ x: clamp(point.x + arrow.x * KEY_STEP, 0, 1), y: clamp(point.y + arrow.y * KEY_STEP, 0, 1) });
  };
  moveTo(point);
  return { overlay, prompt: 'Click the focal point' };
}
