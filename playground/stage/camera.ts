import { setVariables } from '../dom.js';
import { clamp, type Point } from './pointer.js';
import type { Size } from './view.js';

const MAX_ZOOM = 32;
/** The share of the stage that a fitted picture may take. */
const FILL = 0.94;
/** Pixels kept free, so that no button lies on a tool's handle. */
const TOOL_BARS = 76;
/** From here on, a pixel is drawn as a square. */
const SQUARE_PIXELS = 2;
const CENTRE: Point = { x: 0, y: 0 };

/** The zoom and the place of the picture. Points are in CSS pixels from the middle of the stage. */
export class Camera {
  private size: Size = { width: 1, height: 1 };
  /** Without one, the picture is fitted to the stage. */
  private chosenZoom?: number;
  private offset = CENTRE;

  constructor(
    private readonly stage: HTMLElement,
    private readonly readout: HTMLElement,
  ) {
    new ResizeObserver(() => this.apply()).observe(stage);
  }

  private get fittedZoom(): number {
    const { stage, size } = this;
    const height = FILL * stage.clientHeight - (stage.dataset.mode === 'tool' ? TOOL_BARS : 0);
    return Math.min(1, (FILL * stage.clientWidth) / size.width, Math.max(1, height) / size.height);
  }

  get zoom(): number {
    return this.chosenZoom ?? this.fittedZoom;
  }

  /** A picture of the same size keeps the view, so that two settings can be compared at one spot. */
  frame({ width, height }: Size): void {
    if (width === this.size.width && height === this.size.height) return;
    this.size = { width, height };
    this.fit();
  }

  fit(): void {
    [this.chosenZoom, this.offset] = [undefined, CENTRE];
    this.apply();
  }

  /** What lies at `fixed` stays there. */
  zoomTo(wanted: number, fixed = CENTRE): void {
    const zoom = clamp(wanted, this.fittedZoom / 2, MAX_ZOOM);
    const growth = zoom / this.zoom - 1;
    this.chosenZoom = zoom;
    this.pan({ x: (this.offset.x - fixed.x) * growth, y: (this.offset.y - fixed.y) * growth });
  }

  pan({ x, y }: Point): void {
    this.offset = { x: this.offset.x + x, y: this.offset.y + y };
    this.apply();
  }

  private apply(): void {
    const { stage, zoom } = this;
    const [width, height] = [this.size.width * zoom, this.size.height * zoom];
    // The middle of the stage stays on the picture.
    const [x, y] = [
      clamp(this.offset.x, -width / 2, width / 2),
      clamp(this.offset.y, -height / 2, height / 2),
    ];
    this.offset = { x, y };
    // On whole pixels, or 1:1 would be blurred.
    setVariables(stage, {
      left: `${Math.round(x + (stage.clientWidth - width) / 2)}px`,
      top: `${Math.round(y + (stage.clientHeight - height) / 2)}px`,
      width: `${width}px`,
      height: `${height}px`,
    });
    stage.classList.toggle('magnified', zoom >= SQUARE_PIXELS);
    this.readout.textContent = `${Math.round(zoom * 100)}%`;
  }
}
