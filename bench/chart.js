const [WIDTH, HEIGHT] = [720, 420];
const MARGIN = { left: 56, right: 24, top: 16, bottom: 48 };
const COLOURS = ['#0b6bcb', '#c2410c', '#15803d', '#7e22ce', '#57534e', '#be185d'];
const TIME_TICKS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000];

/** An SVG of bytes against time, which is on a logarithmic axis. Points of one `family` are joined. */
export function bytesAgainstTime(points, { across, down }) {
  const range = (key) => [Math.min, Math.max].map((pick) => pick(...points.map((point) => point[key])));
  const [fastest, slowest] = range('ms').map((ms, end) => Math.log(ms) + (end ? 0.9 : -0.3));
  const [least, most] = range('share').map((share, end) => Math.round(10 * share + (end ? 0.7 : -0.7)) / 10);
  const x = (ms) =>
    (
      MARGIN.left +
      ((WIDTH - MARGIN.left - MARGIN.right) * (Math.log(ms) - fastest)) / (slowest - fastest)
    ).toFixed(1);
  const y = (share) =>
    (MARGIN.top + ((HEIGHT - MARGIN.top - MARGIN.bottom) * (most - share)) / (most - least)).toFixed(1);
  const shares = Array.from({ length: Math.round(10 * (most - least)) + 1 }, (_, step) => least + step / 10);
  const grid = [
    ...TIME_TICKS.filter((ms) => Math.log(ms) > fastest && Math.log(ms) < slowest).map(
      (ms) =>
        `<path d="M${x(ms)} ${y(most)}V${y(least)}" stroke="#e5e5e5"/><text x="${x(ms)}" y="${HEIGHT - 32}" text-anchor="middle">${ms}</text>`,
    ),
    ...shares.map(
      (share) =>
        `<path d="M${MARGIN.left} ${y(share)}H${WIDTH - MARGIN.right}" stroke="#e5e5e5"/><text x="${MARGIN.left - 6}" y="${y(share)}" dy="4" text-anchor="end">${share.toFixed(1)}</text>`,
    ),
  ];
  const curves = [...new Set(points.map(({ family }) => family))].map((family, index) => {
    const own = points.filter((point) => point.family === family).sort((a, b) => a.ms - b.ms);
    const colour = COLOURS[index % COLOURS.length];
    const marks = own.map(
      ({ ms, share, label }) =>
        `<circle cx="${x(ms)}" cy="${y(share)}" r="4"/><text x="${x(ms)}" y="${y(share)}" dx="7" dy="-5">${label}</text>`,
    );
    const legend = `<text x="${WIDTH - MARGIN.right - 6}" y="${MARGIN.top + 18 * (index + 1)}" text-anchor="end" font-weight="bold">${family}</text>`;
    return `<g fill="${colour}"><path d="M${own.map(({ ms, share }) => `${x(ms)} ${y(share)}`).join('L')}" fill="none" stroke="${colour}"/>${marks.join('')}${legend}</g>`;
  });
  return `${[
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="12" fill="#333">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    ...grid,
    `<text x="${WIDTH / 2}" y="${HEIGHT - 10}" text-anchor="middle">${across}</text>`,
    `<text transform="translate(16 ${HEIGHT / 2}) rotate(-90)" text-anchor="middle">${down}</text>`,
    ...curves,
    '</svg>',
  ].join('\n')}\n`;
}
