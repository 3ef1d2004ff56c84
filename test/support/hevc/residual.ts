// Writes residual_coding (H.265, 7.3.8.11) with coefficients that chance picks.

const [DIAGONAL, HORIZONTAL, VERTICAL] = [0, 1, 2];
const CONTEXTS_4X4 = [0, 1, 4, 5, 2, 3, 4, 5, 6, 6, 8, 8, 7, 7, 8, 8];

/** [x, y] by index, for each order and each side from 1 to 8. */
const SCANS = [([x, y]) => 9 * (x + y) + x, ([x, y]) => 8 * y + x, ([x, y]) => 8 * x + y].map((rank) =>
  [1, 2, 4, 8].map((side) =>
    Array.from({ length: side * side }, (_, at) => [at % side, Math.floor(at / side)]).sort(
      (a, b) => rank(a) - rank(b),
    ),
  ),
);

function orderOf(s, { component, log2, mode }) {
  if (log2 > 3 || (log2 === 3 && component > 0 && s.chroma !== 3)) return DIAGONAL;
  return mode >= 6 && mode <= 14 ? VERTICAL : mode >= 22 && mode <= 30 ? HORIZONTAL : DIAGONAL;
}

function writeLast(coder, { component, log2 }, position) {
  const [offset, shift] = component ? [15, log2 - 2] : [3 * (log2 - 2) + ((log2 - 1) >> 2), (log2 + 1) >> 2];
  const suffixBins = position.map((value) => Math.max(30 - Math.clz32(value), 0));
  for (const [axis, element] of ['lastX', 'lastY'].entries()) {
    const prefix = 2 * suffixBins[axis] + (position[axis] >> suffixBins[axis]);
    coder.unary(prefix, 2 * log2 - 1, element, (bin) => offset + (bin >> shift));
  }
  for (const axis of [0, 1]) coder.bypass(suffixBins[axis], position[axis]);
}

function significanceContext({ component, log2, order, flat }, x, y, right, below) {
  if (flat) return component ? 43 : 42;
  const first = component ? 27 : 0;
  if (log2 === 2) return first + CONTEXTS_4X4[4 * y + x];
  if (x + y === 0) return first;
  const [u, v] = [x & 3, y & 3];
  const near = [u + v === 0 ? 2 : u + v < 3 ? 1 : 0, Math.max(2 - v, 0), Math.max(2 - u, 0), 2][
    right + 2 * below
  ];
  if (component) return first + near + (log2 === 3 ? 9 : 12);
  return near + (x > 3 || y > 3 ? 3 : 0) + (log2 > 3 ? 21 : order === DIAGONAL ? 9 : 15);
}

function writeRemaining(coder, value, rice) {
  if (coder.unary(Math.min(value >> rice, 4), 4) < 4) coder.bypass(rice, value);
  else coder.expGolomb(value - (4 << rice), rice + 1);
}

/** Gives whether a flag for "greater than 1" was set. */
function writeLevels({ s, dice, coder }, block, indices, set) {
  const levels = indices.map(() => (dice.chance(0.6) ? 1 : Math.ceil(s.maxLevel ** dice.next())));
  const firstGreater = levels.slice(0, 8).findIndex((level) => level > 1);
  for (const [at, level] of levels.slice(0, 8).entries()) {
    const context = firstGreater >= 0 && at > firstGreater ? 0 : Math.min(at + 1, 3);
    coder.decision('greater1', 4 * set + context, level > 1);
  }
  if (firstGreater >= 0) coder.decision('greater2', set, levels[firstGreater] > 2);
  coder.bypass(levels.length - Number(block.hides && indices[0] - indices.at(-1) > 3), dice.upTo(0xffff));

  const { statistics } = coder.model;
  const kind = (block.component ? 0 : 2) + Number(block.skipped);
  let rice = s.persistentRice ? statistics[kind] >> 2 : 0;
  let adapts = s.persistentRice;
  for (const [at, level] of levels.entries()) {
    const remaining = level - (at >= 8 ? 1 : at === firstGreater ? 3 : 2);
    if (remaining < 0) continue;
    writeRemaining(coder, remaining, rice);
    if (adapts && remaining >= 3 << rice) statistics[kind]++;
    else if (adapts && 2 * remaining < 1 << rice && statistics[kind] > 0) statistics[kind]--;
    adapts = false;
    if (level > 3 << rice && (s.persistentRice || rice < 4)) rice++;
  }
  return firstGreater >= 0;
}

export function writeResidual(writer, component, log2, mode) {
  const { s, dice, coder, bypass } = writer;
  const chroma = Number(component > 0);
  const skipped = Boolean(bypass || (log2 <= s.skip && coder.decision('skip', chroma, dice.chance(0.4))));
  const hides = Boolean(s.signHiding) && !bypass && !(s.rdpcm && skipped && (mode === 10 || mode === 26));
  const order = orderOf(s, { component, log2, mode });
  const block = { component, log2, order, skipped, hides, flat: skipped && s.skipContexts };
  const [outer, inner] = [SCANS[order][log2 - 2], SCANS[order][2]];
  const positionOf = (subBlock, index) =>
    outer[subBlock].map((corner, axis) => 4 * corner + inner[index][axis]);
  const last = Math.floor((4 ** log2 + 1) ** dice.next()) - 1;
  const position = positionOf(last >> 4, last & 15);
  writeLast(coder, block, order === VERTICAL ? position.toReversed() : position);

  const coded = new Set();
  let hadGreater = false;
  for (let subBlock = last >> 4; subBlock >= 0; subBlock--) {
    const [x, y] = outer[subBlock];
    const [right, below] = [`${x + 1},${y}`, `${x},${y + 1}`].map((key) => Number(coded.has(key)));
    const isLast = subBlock === last >> 4;
    const signalled = subBlock > 0 && !isLast;
    if (signalled && !coder.decision('subBlock', 2 * chroma + (right | below), dice.chance(0.5))) continue;
    coded.add(`${x},${y}`);
    const indices = isLast ? [last & 15] : [];
    const density = dice.next() ** 2;
    for (let index = isLast ? (last & 15) - 1 : 15; index >= 0; index--) {
      const context = significanceContext(block, ...positionOf(subBlock, index), right, below);
      const inferred = index === 0 && signalled && indices.length === 0;
      if (inferred || coder.decision('significant', context, dice.chance(density))) indices.push(index);
    }
    const set = (chroma ? 4 : subBlock > 0 ? 2 : 0) + Number(hadGreater);
    if (indices.length > 0) hadGreater = writeLevels(writer, block, indices, set);
  }
}
