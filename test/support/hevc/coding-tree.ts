// Writes coding tree units (H.265, 7.3.8.2 to 7.3.8.10) with syntax that chance picks.
import { tableOf } from './bits.js';
import { writeResidual } from './residual.js';

const MODES_422 = tableOf('syntax/intra-modes.ts', 'MODES_422');
const [PLANAR, DC, HORIZONTAL, VERTICAL] = [0, 1, 10, 26];

const quartersOf = (x, y, log2) =>
  [0, 1, 2, 3].map((at) => [x + ((at & 1) << (log2 - 1)), y + ((at >> 1) << (log2 - 1))]);

function candidatesOf(left, above) {
  if (left !== above)
    return [left, above, [PLANAR, DC, VERTICAL].find((mode) => mode !== left && mode !== above)];
  return left < 2 ? [PLANAR, DC, VERTICAL] : [left, 2 + ((left + 29) % 32), 2 + ((left - 1) % 32)];
}

export class TreeWriter {
  /** What is known of each 4x4 of luma that has been written in this slice and tile. */
  blocks = new Map();

  /** Whoever uses it also sets `coder` and `slice`. */
  constructor(s, dice) {
    Object.assign(this, { s, dice });
  }

  blockAt(x, y) {
    return this.blocks.get(`${x >> 2},${y >> 2}`);
  }

  note(x, y, log2, facts) {
    for (let at = 0; at < 4 ** (log2 - 2); at++)
      this.blocks.set(`${(x >> 2) + (at % 2 ** (log2 - 2))},${(y >> 2) + (at >> (log2 - 2))}`, facts);
  }

  flag(element, increment, chance) {
    return this.coder.decision(element, increment, this.dice.chance(chance));
  }

  sao(x, y) {
    const { s, dice, coder, slice } = this;
    if (!slice.saoLuma && !slice.saoChroma) return;
    if (
      [this.blockAt(x - 1, y), this.blockAt(x, y - 1)].some((block) => block && this.flag('saoMerge', 0, 0.2))
    )
      return;
    let kind;
    for (const component of [...(slice.saoLuma ? [0] : []), ...(slice.saoChroma ? [1, 2] : [])]) {
      if (component < 2) kind = this.flag('saoType', 0, 0.8) && 1 + coder.bypass(1, Number(dice.chance(0.7)));
      if (!kind) continue;
      const most = 2 ** (Math.min(component ? s.chromaDepth : s.depth, 10) - 5) - 1;
      const offsets = [0, 1, 2, 3].map(() => coder.unary(dice.upTo(most), most));
      if (kind === 1) coder.bypass(offsets.filter(Boolean).length + 5, dice.upTo(511));
      else if (component < 2) coder.bypass(2, dice.upTo(3));
    }
  }

  quadtree(x, y, log2) {
    const { s } = this;
    if (x >= s.width || y >= s.height) return;
    const smaller = [this.blockAt(x - 1, y), this.blockAt(x, y - 1)].filter((block) => block?.log2 < log2);
    const inside = x + 2 ** log2 <= s.width && y + 2 ** log2 <= s.height;
    const split = log2 > s.minCb && (!inside || this.flag('splitCu', smaller.length, 0.6));
    if (log2 >= s.qpGroup) this.wantsQpDelta = true;
    if (s.chromaQpOffsets && log2 >= s.ctb - 1) this.wantsChromaOffset = true;
    if (split) for (const quarter of quartersOf(x, y, log2)) this.quadtree(...quarter, log2 - 1);
    else this.codingUnit(x, y, log2);
  }

  codingUnit(x, y, log2) {
    const { s, dice, coder } = this;
    this.bypass = Boolean(s.bypass && this.flag('bypass', 0, 0.3));
    this.quartered = log2 === s.minCb && !this.flag('partMode', 0, 0.6);
    if (s.pcm && !this.quartered && log2 <= 5 && coder.terminate(dice.chance(0.2))) {
      const counts = [4 ** log2, 4 ** log2 * [0, 0.5, 1, 2][s.chroma]];
      for (const [kind, depth] of [s.pcm.luma, s.pcm.chroma].entries())
        for (let sample = 0; sample < counts[kind]; sample++)
          coder.out.u(depth, 2 ** (depth - 1) - dice.upTo(1));
      return this.note(x, y, log2, { log2, mode: DC });
    }
    const parts = this.quartered ? quartersOf(x, y, log2) : [[x, y]];
    const listed = parts.map(() => this.flag('prevIntra', 0, 0.6));
    const luma = parts.map((part, index) => this.lumaMode(...part, log2, listed[index]));
    const chroma = luma.slice(0, [0, 1, 1, 4][s.chroma]).map((mode) => this.chromaMode(mode));
    const modes = luma.map((mode, part) => ({ luma: mode, ...(chroma[part] ?? chroma[0]) }));
    this.transformTree(log2, 0, modes, s.chroma ? [[1], [1]] : [[], []]);
  }

  lumaMode(x, y, log2, listed) {
    const { s, dice, coder } = this;
    const above = y % 2 ** s.ctb === 0 ? undefined : this.blockAt(x, y - 1);
    const candidates = candidatesOf(this.blockAt(x - 1, y)?.mode ?? DC, above?.mode ?? DC);
    const mode = listed
      ? candidates[coder.unary(dice.upTo(2), 2)]
      : [...Array(35).keys()].filter((other) => !candidates.includes(other))[coder.bypass(5, dice.upTo(31))];
    this.note(x, y, log2 - Number(this.quartered), { log2, mode });
    return mode;
  }

  chromaMode(luma) {
    const derived = !this.flag('chromaMode', 0, 0.5);
    const named = derived
      ? luma
      : [PLANAR, VERTICAL, HORIZONTAL, DC][this.coder.bypass(2, this.dice.upTo(3))];
    const mode = !derived && named === luma ? 34 : named;
    return { derived, chroma: this.s.chroma === 2 ? MODES_422[mode] : mode };
  }

  /** `modes` has an entry for each prediction block in the tree, and `cbf` the flags of each plane of chroma. */
  transformTree(log2, depth, modes, cbf, isLastQuarter) {
    const { s } = this;
    const mayChoose = log2 > s.minTb && depth < s.transformDepth + Number(this.quartered);
    const split =
      modes.length > 1 || log2 > s.maxTb || (mayChoose && this.flag('splitTransform', 5 - log2, 0.4));
    const ownsChroma = log2 > 2 || s.chroma === 3;
    if (s.chroma && ownsChroma) {
      const length = s.chroma === 2 && (!split || log2 === 3) ? 2 : 1;
      cbf = cbf.map(([parent]) =>
        Array.from({ length }, () => parent && this.flag('cbfChroma', depth, s.coded)),
      );
    }
    if (!split) return this.transformUnit(log2, depth, modes[0], cbf, ownsChroma || isLastQuarter);
    for (let at = 0; at < 4; at++)
      this.transformTree(log2 - 1, depth + 1, [modes[at] ?? modes[0]], cbf, at === 3);
  }

  transformUnit(log2, depth, modes, cbf, withChroma) {
    const { s, dice, coder } = this;
    const luma = this.flag('cbfLuma', Number(depth === 0), s.coded);
    const anyChroma = cbf.flat().some(Boolean);
    if (this.wantsQpDelta && (luma || anyChroma)) this.qpDelta();
    if (this.wantsChromaOffset && anyChroma && !this.bypass) {
      const most = s.chromaQpOffsets.length - 1;
      if (this.flag('chromaQpFlag', 0, 0.7)) coder.unary(dice.upTo(most), most, 'chromaQpIndex', () => 0);
      this.wantsChromaOffset = false;
    }
    if (luma) writeResidual(this, 0, log2, modes.luma);
    for (const [plane, flags] of withChroma ? cbf.entries() : []) {
      const fromLuma = s.crossComponent && luma && modes.derived;
      if (fromLuma && coder.unary(dice.upTo(4), 4, 'resScale', (bin) => 4 * plane + bin))
        this.flag('resSign', plane, 0.5);
      for (const coded of flags)
        if (coded)
          writeResidual(this, plane + 1, s.chroma === 3 ? log2 : Math.max(log2 - 1, 2), modes.chroma);
    }
  }

  qpDelta() {
    const { s, dice, coder } = this;
    const size = dice.upTo(dice.chance(0.8) ? 2 : s.maxQpDelta);
    if (coder.unary(Math.min(size, 5), 5, 'qpDelta', (bin) => Math.min(bin, 1)) === 5)
      coder.expGolomb(size - 5, 0);
    if (size > 0) coder.bypass(1, dice.upTo(1));
    this.wantsQpDelta = false;
  }
}
