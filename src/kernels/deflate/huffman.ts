// Builds Huffman codes for writing. A code is 32 bits: its length in the low byte, and its bits above that.
import { MAX_CODE_BITS, nextCode } from './codes';

/** Enough for the alphabets of lossless WebP too. It leaves 21 bits for a count. */
const SYMBOL_BITS = 11;
const SYMBOL_MASK: u32 = (1 << SYMBOL_BITS) - 1;

/** The symbols in use, each below its count, in rising order. */
const LEAVES = memory.data(4 << SYMBOL_BITS, 4);
/** For the leaves and then the inner nodes: the weight, which becomes the parent and at last the depth. */
const NODES = memory.data(8 << SYMBOL_BITS, 4);

function sortLeaves(count: u32): void {
  for (let gap: u32 = 40; gap > 0; gap /= 3) {
    for (let next = gap; next < count; next++) {
      const leaf = load<u32>(LEAVES + 4 * next);
      let at = next;
      for (; at >= gap && load<u32>(LEAVES + 4 * (at - gap)) > leaf; at -= gap) {
        store<u32>(LEAVES + 4 * at, load<u32>(LEAVES + 4 * (at - gap)));
      }
      store<u32>(LEAVES + 4 * at, leaf);
    }
  }
}

/** Leaves each node's depth in `NODES`, and gives the greatest. No leaf weighs less than `floor`. */
function growTree(leaves: u32, floor: u32): u32 {
  for (let at: u32 = 0; at < leaves; at++) {
    store<u32>(NODES + 4 * at, max(load<u32>(LEAVES + 4 * at) >>> SYMBOL_BITS, floor));
  }
  const root: u32 = 2 * leaves - 2;
  // Inner nodes are made in order of weight, so the lightest node is at the head of one of two queues.
  for (let parent = leaves, leaf: u32 = 0, inner = leaves; parent <= root; parent++) {
    let weight: u32 = 0;
    for (let side = 0; side < 2; side++) {
      const takesLeaf =
        leaf < leaves && (inner == parent || load<u32>(NODES + 4 * leaf) <= load<u32>(NODES + 4 * inner));
      const child = NODES + 4 * (takesLeaf ? leaf++ : inner++);
      weight += load<u32>(child);
      store<u32>(child, parent);
    }
    store<u32>(NODES + 4 * parent, weight);
  }
  store<u32>(NODES + 4 * root, 0);
  for (let at = <i32>root - 1; at >= 0; at--) {
    store<u32>(NODES + 4 * at, load<u32>(NODES + 4 * load<u32>(NODES + 4 * at)) + 1);
  }
  return load<u32>(NODES);
}

/** Gives a complete code for 32-bit `counts`. It has two symbols at least, as some decoders want. */
export function buildCodes(counts: usize, symbols: u32, maxBits: u32, codes: usize): void {
  let leaves: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const count = load<u32>(counts + 4 * symbol);
    if (count > 0 || leaves + symbols - symbol <= 2)
      store<u32>(LEAVES + 4 * leaves++, (count << SYMBOL_BITS) | symbol);
  }
  sortLeaves(leaves);
  // Making the rarest symbols seem commoner flattens the tree.
  for (let floor: u32 = 1; growTree(leaves, floor) > maxBits;) floor *= 2;

  memory.fill(codes, 0, 4 * symbols);
  for (let at: u32 = 0; at < leaves; at++) {
    store<u32>(codes + 4 * (load<u32>(LEAVES + 4 * at) & SYMBOL_MASK), load<u32>(NODES + 4 * at));
  }
  for (let bits: u32 = 1, code: u32 = 0; bits <= MAX_CODE_BITS; bits++) {
    for (let at = codes; at < codes + 4 * symbols; at += 4) {
      if (load<u32>(at) != bits) continue;
      store<u32>(at, (code << 8) | bits);
      code = nextCode(code, bits);
    }
  }
}
