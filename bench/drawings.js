// Pictures of the kinds that no public set of photos has, as SVG. The same number gives the same picture.

export const DRAWING_WIDTH = 1200;

const svg = (height, body) =>
  Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${DRAWING_WIDTH}" height="${height}" font-family="sans-serif">${body}</svg>`,
  );
const ground = (fill) => `<rect width="100%" height="100%" fill="${fill}"/>`;
const text = (x, y, size, fill, words, weight = 'normal') =>
  `<text x="${x}" y="${y}" font-size="${size}" font-weight="${weight}" fill="${fill}">${words}</text>`;

/** Numbers from 0 to 1, by Park and Miller's generator. */
function randomFrom(number) {
  let state = 1234 + 7919 * number;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** Ground, headline and small print. */
const BANNER_COLOURS = [
  ['#d4145a', '#22e06b', '#ffffff'],
  ['#0b1020', '#ff2d2d', '#3d7bff'],
  ['#ffe600', '#e4002b', '#0047bb'],
];

export function banner(number) {
  const [back, large, small] = BANNER_COLOURS[number % BANNER_COLOURS.length];
  return svg(
    400,
    ground(back) +
      text(50, 150, 96, large, 'Spring offers: 25% off', 'bold') +
      text(50, 250, 44, large, 'Bicycles, tents and boots, while stocks last.') +
      text(50, 340, 26, small, 'Prices include tax. Delivery takes three to five working days.'),
  );
}

export function map(number) {
  const next = randomFrom(number);
  const pick = (...choices) => choices[Math.floor(next() * choices.length)];
  const point = () => [Math.round(next() * DRAWING_WIDTH), Math.round(next() * 800)];
  const many = (length, make) => Array.from({ length }, (_, index) => make(index)).join('');
  const area = () => {
    const [x, y] = point();
    return `<rect x="${x}" y="${y}" width="${40 + 160 * next()}" height="${40 + 120 * next()}" fill="${pick('#c8e6b0', '#aad3df', '#e0d8d0')}"/>`;
  };
  const road = () =>
    `<path d="M${point()} Q${point()} ${point()}" fill="none" stroke="${pick('#fff', '#fff', '#f9b233', '#d22', '#27c')}" stroke-width="${pick(2, 3, 7)}"/>`;
  const label = (index) =>
    text(...point(), 18, pick('#333', '#c22', '#25b'), `${pick('High', 'Park', 'Station')} Road ${index}`);
  return svg(800, ground('#f2efe9') + many(40, area) + many(36, road) + many(24, label));
}

const GRADIENT_COLOURS = [
  ['#3a2a5c', '#120d22'],
  ['#ffd9a8', '#e2718a'],
  ['#1f6f78', '#0d2b3e'],
];

export function gradient(number) {
  const [inner, outer] = GRADIENT_COLOURS[number % GRADIENT_COLOURS.length];
  const kind = number % 2 ? 'linearGradient' : 'radialGradient';
  const fill = `<${kind} id="fill" r="0.8" y2="0.6"><stop stop-color="${inner}"/><stop offset="1" stop-color="${outer}"/></${kind}>`;
  return svg(600, fill + ground('url(#fill)'));
}
