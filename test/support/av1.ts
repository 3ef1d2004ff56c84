import { paint, random, scene } from './images.js';

/** Pictures that lead an encoder to different tools, as functions of a size, the channels and a seed. */
export const CONTENTS = {
  photo: scene,
  noise(width, height, channels, seed) {
    const next = random(seed);
    return paint(width, height, channels, () => Array.from({ length: channels }, () => 256 * next()));
  },
  /** Black and white at random: the largest coefficients that there can be. */
  static(width, height, channels, seed) {
    const next = random(seed);
    const side = 1 + (seed % 24);
    const cells = Array.from({ length: 4096 }, () => (next() < 0.5 ? 0 : 255));
    const cellAt = (x, y, channel) =>
      cells[(Math.floor(x / side) + 61 * Math.floor(y / side) + 997 * channel) % 4096];
    return paint(width, height, channels, (x, y) =>
      Array.from({ length: channels }, (_, at) => cellAt(x, y, at)),
    );
  },
  /** Edges at every angle, with soft sides. */
  rings: (width, height, channels, seed) =>
    paint(width, height, channels, (x, y) => {
      const radius = Math.hypot(x - width / 2, y - height / 3);
      return Array.from(
        { length: channels },
        (_, at) => 128 + 190 * Math.sin(radius / (1.5 + (seed % 5)) + at),
      );
    }),
  /** Strokes in a few colours on a plain ground. */
  drawing(width, height, channels, seed) {
    const next = random(seed);
    const inks = Array.from({ length: 2 + (seed % 9) }, () =>
      Array.from({ length: channels }, () => 256 * next()),
    );
    const ground = Array(channels).fill(255);
    return paint(width, height, channels, (x, y) =>
      y % 11 < 5 && x % 7 < 4 && next() < 0.5 ? inks[Math.floor(next() * inks.length)] : ground,
    );
  },
  /** A few glyphs, repeated at distances that fit no grid. */
  text(width, height, channels, seed) {
    const next = random(seed);
    const glyphs = Array.from({ length: 6 }, () => Array.from({ length: 11 * 15 }, () => next() < 0.3));
    const letters = Array.from({ length: 251 }, () => glyphs[Math.floor(next() * next() * glyphs.length)]);
    const inks = [0, 1].map(() => Array.from({ length: channels }, () => 160 * next()));
    return paint(width, height, channels, (x, y) => {
      const line = Math.floor(y / 21);
      const glyph = letters[(Math.floor(x / 13) + 7 * (line % 5)) % letters.length];
      const inked = x % 13 < 11 && y % 21 < 15 && glyph[(y % 21) * 11 + (x % 13)];
      return inked ? inks[Number(line % 7 === 3)] : Array(channels).fill(240);
    });
  },
  flat: (width, height, channels, seed) =>
    paint(width, height, channels, () => Array(channels).fill(seed % 256)),
};
