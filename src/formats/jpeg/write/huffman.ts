import type { HuffmanSpec } from '../tables.js';

const MAX_CODE_BITS = 16;
/** Stands in for the code of all ones, which JPEG forbids. */
const RESERVED = 256;
/** How much a typical table weighs beside the part of an image that has been counted. */
const TYPICAL_SHARE = 0.1;

/** How many leaves Huffman's tree has at each depth, for weights in rising order. */
function leavesByDepth(weights: readonly number[]): number[] {
  const leaves = weights.length;
  const nodes = [...weights];
  const parents = new Array<number>(2 * leaves - 1).fill(0);
  // Joined nodes come out in rising order too, so the lightest node heads one of two queues.
  let [leaf, joined] = [0, leaves];
  const takeLightest = (): number => {
    const node =
      leaf < leaves && (joined === nodes.length || nodes[leaf] <= nodes[joined]) ? leaf++ : joined++;
    parents[node] = nodes.length;
    return nodes[node];
  };
  while (nodes.length < parents.length) nodes.push(takeLightest() + takeLightest());

  const depths = new Array<number>(nodes.length).fill(0);
  const counts = new Array<number>(Math.max(leaves, MAX_CODE_BITS + 1)).fill(0);
  for (let node = nodes.length - 2; node >= 0; node--) {
    depths[node] = depths[parents[node]] + 1;
    if (node < leaves) counts[depths[node]]++;
  }
  return counts;
}

/** Moves pairs of leaves up until none is too deep, as in T.81 figure K.3. */
function limitDepth(counts: number[]): void {
  for (let depth = counts.length - 1; depth > MAX_CODE_BITS; depth--) {
    while (counts[depth] > 0) {
      let shallower = depth - 2;
      while (counts[shallower] === 0) shallower--;
      counts[depth] -= 2;
      counts[depth - 1]++;
      counts[shallower]--;
      counts[shallower + 1] += 2;
    }
  }
}

/** The table that suits the symbols' weights. A symbol of weight 0 gets no code; at least one must have more. */
export function fitHuffman(weights: ArrayLike<number>): HuffmanSpec {
  const used: number[] = [];
  for (let symbol = 0; symbol < RESERVED; symbol++) if (weights[symbol] > 0) used.push(symbol);
  used.sort((a, b) => weights[a] - weights[b]);
  const counts = leavesByDepth([0, ...used.map((symbol) => weights[symbol])]);
  limitDepth(counts);
  let longest = MAX_CODE_BITS;
  while (counts[longest] === 0) longest--;
  counts[longest]--;
  return {
    counts: new Uint8Array(counts.slice(1, MAX_CODE_BITS + 1)),
    symbols: new Uint8Array(used.reverse()),
  };
}

/** Visits each symbol of a table with its code. */
export function forEachCode(
  { counts, symbols }: HuffmanSpec,
  visit: (symbol: number, code: number, length: number) => void,
): void {
  let [code, index] = [0, 0];
  for (let length = 1; length <= MAX_CODE_BITS; length++, code *= 2) {
    for (let left = counts[length - 1]; left > 0; left--) visit(symbols[index++], code++, length);
  }
}

/**
 * Weights for a whole image of which only a part has been counted. The `typical` table speaks for the
 * rest, so every symbol gets a code, and a part that is unlike the rest, such as a sky, does little harm.
 */
export function foreseeWeights(counts: Int32Array, typical: HuffmanSpec): Float64Array {
  const trust = TYPICAL_SHARE * counts.reduce((sum, count) => sum + count);
  const weights = Float64Array.from(counts);
  forEachCode(typical, (symbol, _code, length) => (weights[symbol] += trust / 2 ** length));
  return weights;
}
