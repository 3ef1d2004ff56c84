/** The side of a character's cell, in pixels. */
export const CELL = 30;

const PEN_RADIUS = 1.4;

/** Each character as strokes of a round pen. A stroke is x, y, x, y, ... in pixels of the cell. */
const STROKES: Readonly<Record<string, readonly (readonly number[])[]>> = {
  '-': [[11, 15, 19, 15]],
  '~': [[8, 16.5, 10, 14, 12.5, 13.5, 17.5, 16.5, 20, 16, 22, 13.5]],
  ':': [
    [13.5, 9, 16.5, 9, 16.5, 11.5, 13.5, 11.5, 13.5, 9],
    [13.5, 18.5, 16.5, 18.5, 16.5, 21, 13.5, 21, 13.5, 18.5],
  ],
  ';': [
    [13.5, 9, 16.5, 9, 16.5, 11.5, 13.5, 11.5, 13.5, 9],
    [16.5, 21, 13.5, 21, 13.5, 18.5, 16.5, 18.5, 16.5, 22, 13, 26],
  ],
  '=': [
    [8, 11.5, 22, 11.5],
    [8, 18.5, 22, 18.5],
  ],
  '!': [
    [15, 17, 13, 4, 17, 4, 15, 17, 15, 4],
    [14, 23, 16, 23, 16, 25, 14, 25, 14, 23],
  ],
  '*': [
    [15, 6, 15, 24],
    [7, 10.5, 23, 19.5],
    [7, 19.5, 23, 10.5],
  ],
  '#': [
    [13, 6, 10, 24],
    [20, 6, 17, 24],
    [8, 11.5, 23, 11.5],
    [7, 18.5, 22, 18.5],
  ],
  $: [
    [23, 9, 20, 6, 10, 6, 7, 9, 7, 12, 10, 14.5, 20, 15.5, 23, 18, 23, 21, 20, 24, 10, 24, 7, 21],
    [15, 2, 15, 28],
  ],
  '@': [
    [19, 12, 16, 10, 13, 10.5, 10.5, 14, 10.5, 17, 13, 20, 16, 20, 19, 17],
    [
      19, 10, 19, 18, 21, 20, 24, 19, 26, 15, 25, 9, 21, 5, 15, 3.5, 9, 5, 5, 9, 3.5, 15, 5, 21, 9, 25, 15,
      26.5, 21, 25.5,
    ],
  ],
};

function distanceToStroke(x: number, y: number, stroke: readonly number[]): number {
  let nearest = Infinity;
  for (let at = 0; at + 2 < stroke.length; at += 2) {
    const [toX, toY] = [x - stroke[at], y - stroke[at + 1]];
    const [alongX, alongY] = [stroke[at + 2] - stroke[at], stroke[at + 3] - stroke[at + 1]];
    const share = Math.min(Math.max((toX * alongX + toY * alongY) / (alongX ** 2 + alongY ** 2), 0), 1);
    nearest = Math.min(nearest, Math.hypot(toX - share * alongX, toY - share * alongY));
  }
  return nearest;
}

const drawn = new Map<string, Uint8Array>();

/** A character's cell as grey bytes, light on black. One with no strokes is blank. */
export function glyphOf(character: string): Uint8Array {
  let glyph = drawn.get(character);
  if (!glyph) {
    const strokes = STROKES[character] ?? [];
    glyph = Uint8Array.from({ length: CELL * CELL }, (_, index) => {
      const [x, y] = [(index % CELL) + 0.5, Math.floor(index / CELL) + 0.5];
      const distance = Math.min(...strokes.map((stroke) => distanceToStroke(x, y, stroke)));
      return Math.round(255 * Math.min(Math.max(PEN_RADIUS + 0.5 - distance, 0), 1));
    });
    drawn.set(character, glyph);
  }
  return glyph;
}
