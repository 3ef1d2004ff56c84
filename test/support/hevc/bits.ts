// The bit writer and the arithmetic encoder of the stream writer (H.265, 9.2 and 9.3.4).
import { kernelSource } from './decoding.js';

/** A numeric table of the kernels. A wrong one cannot pass, since ffmpeg reads what is written with it. */
export function tableOf(file, name) {
  const [, rest] = kernelSource(file).split(`const ${name} = memory.data<u8>([`);
  return rest
    .split(']')[0]
    .replaceAll(/\/\/.*/g, '')
    .match(/\d+/g)
    .map(Number);
}

const RANGE_TAB_LPS = tableOf('syntax/cabac.ts', 'RANGE_TAB_LPS');
const TRANS_IDX_LPS = tableOf('syntax/cabac.ts', 'TRANS_IDX_LPS');
const INIT_VALUES = tableOf('syntax/contexts.ts', 'INIT_VALUES');

/** How many contexts each syntax element has, in the order of their initValues. */
// prettier-ignore
const CONTEXTS = {
  saoMerge: 1, saoType: 1, splitCu: 3, bypass: 1, partMode: 1, prevIntra: 1, chromaMode: 1, splitTransform: 3,
  cbfLuma: 2, cbfChroma: 5, qpDelta: 2, chromaQpFlag: 1, chromaQpIndex: 1, resScale: 8, resSign: 2, skip: 2,
  lastX: 18, lastY: 18, subBlock: 4, significant: 44, greater1: 24, greater2: 6,
};

export class BitWriter {
  bits = [];

  u(count, value) {
    while (count-- > 0) this.bits.push(Math.floor(value / 2 ** count) % 2);
    return this;
  }

  flags(...values) {
    for (const value of values) this.bits.push(value ? 1 : 0);
    return this;
  }

  ue(...values) {
    for (const value of values) this.u(2 * Math.floor(Math.log2(value + 1)) + 1, value + 1);
    return this;
  }

  se(...values) {
    return this.ue(...values.map((value) => (value > 0 ? 2 * value - 1 : -2 * value)));
  }

  align() {
    return this.u(-this.bits.length & 7, 0);
  }

  /** With emulation prevention. */
  escaped() {
    const bytes = [];
    for (let at = 0; at < this.bits.length; at += 8) {
      const byte = this.bits.slice(at, at + 8).reduce((sum, bit) => 2 * sum + bit);
      if (byte <= 3 && bytes.at(-1) === 0 && bytes.at(-2) === 0) bytes.push(3);
      bytes.push(byte);
    }
    return Buffer.from(bytes);
  }

  /** As a NAL unit, or as the start of one. */
  unit(type) {
    return Buffer.concat([Buffer.of(type << 1, 1), this.flags(1).align().escaped()]);
  }
}

/** The context variables by syntax element, and StatCoeff. */
export function initialModel(qp) {
  const variables = INIT_VALUES.map((value) => {
    const linear = ((((value >> 4) * 5 - 45) * Math.max(qp, 0)) >> 4) + ((value & 15) << 3) - 16;
    const state = Math.min(Math.max(linear, 1), 126);
    return state < 64 ? { state: 63 - state, mps: 0 } : { state: state - 64, mps: 1 };
  });
  const elements = Object.entries(CONTEXTS).map(([name, count]) => [name, variables.splice(0, count)]);
  return { ...Object.fromEntries(elements), statistics: [0, 0, 0, 0] };
}

/** Each method gives back what it wrote. */
export class ArithmeticEncoder {
  constructor(model) {
    this.model = model;
    this.out = new BitWriter();
    this.restart();
  }

  restart() {
    Object.assign(this, { low: 0, range: 510, outstanding: 0, first: true });
  }

  decision(element, increment, value) {
    const [context, bin] = [this.model[element][increment], value ? 1 : 0];
    const lps = RANGE_TAB_LPS[4 * context.state + ((this.range >> 6) & 3)];
    this.range -= lps;
    if (bin === context.mps) context.state = Math.min(context.state + 1, 62);
    else {
      [this.low, this.range] = [this.low + this.range, lps];
      if (context.state === 0) context.mps = bin;
      context.state = TRANS_IDX_LPS[context.state];
    }
    this.renormalise();
    return bin;
  }

  bypass(count, value) {
    while (count-- > 0) {
      this.low = 2 * this.low + ((value >> count) & 1) * this.range;
      this.settle(512);
    }
    return value;
  }

  /** Truncated unary, in bypass bins unless there is an `element` with an increment for each bin. */
  unary(value, most, element, incrementOf) {
    for (let bin = 0; bin < Math.min(value + 1, most); bin++) {
      if (element) this.decision(element, incrementOf(bin), bin < value);
      else this.bypass(1, Number(bin < value));
    }
    return value;
  }

  expGolomb(value, order) {
    for (; value >= 1 << order; value -= 1 << order++) this.bypass(1, 1);
    this.bypass(order + 1, value);
  }

  /** A 1 ends the code, at the end of a byte. */
  terminate(bin) {
    this.range -= 2;
    if (bin) [this.low, this.range] = [this.low + this.range, 2];
    this.renormalise();
    if (!bin) return false;
    this.put((this.low >> 9) & 1);
    this.out.u(2, ((this.low >> 7) & 3) | 1).align();
    this.restart();
    return true;
  }

  renormalise() {
    for (; this.range < 256; this.range *= 2, this.low *= 2) this.settle(256);
  }

  settle(quarter) {
    if (this.low < quarter) return this.put(0);
    const certain = this.low >= 2 * quarter;
    this.low -= certain ? 2 * quarter : quarter;
    if (certain) this.put(1);
    else this.outstanding++;
  }

  put(bit) {
    if (!this.first) this.out.flags(bit);
    for (this.first = false; this.outstanding > 0; this.outstanding--) this.out.flags(!bit);
  }
}
