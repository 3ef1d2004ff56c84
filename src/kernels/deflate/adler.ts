const MODULUS: u64 = 65_521;

/** Few enough vectors that the sums of one column stay within signed 16 bits. */
const BLOCK_BYTES: usize = 128 * 16;

const FALLING_WEIGHTS = memory.data<i16>([16, 14, 12, 10, 8, 6, 4, 2, 15, 13, 11, 9, 7, 5, 3, 1], 16);

// @inline
function total(lanes: v128): u64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes));
  return <u64>(i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1));
}

/** Continues an Adler-32 checksum, which starts at 1. */
export function adler32(checksum: u32, from: usize, count: usize): u32 {
  let sum = <u64>(checksum & 0xffff);
  let sumOfSums = <u64>(checksum >>> 16);
  const end = from + count;
  const ones = i16x8.splat(1);
  const lowBytes = i16x8.splat(0xff);
  while (end - from >= 16) {
    const bytes = min((end - from) & ~15, BLOCK_BYTES);
    // Sums of the even and of the odd columns, and of all that came before each vector.
    let even = i16x8.splat(0);
    let odd = even;
    let earlier = even;
    for (const stop = from + bytes; from < stop; from += 16) {
      const vector = v128.load(from);
      earlier = i32x4.add(earlier, i32x4.add(i32x4.dot_i16x8_s(even, ones), i32x4.dot_i16x8_s(odd, ones)));
      even = i16x8.add(even, v128.and(vector, lowBytes));
      odd = i16x8.add(odd, i16x8.shr_u(vector, 8));
    }
    const weighted = i32x4.add(
      i32x4.dot_i16x8_s(even, v128.load(FALLING_WEIGHTS)),
      i32x4.dot_i16x8_s(odd, v128.load(FALLING_WEIGHTS, 16)),
    );
    sumOfSums = (sumOfSums + sum * <u64>bytes + 16 * total(earlier) + total(weighted)) % MODULUS;
    sum = (sum + total(i32x4.add(i32x4.dot_i16x8_s(even, ones), i32x4.dot_i16x8_s(odd, ones)))) % MODULUS;
  }
  for (; from < end; from++) {
    sum += load<u8>(from);
    sumOfSums += sum;
  }
  return <u32>(((sumOfSums % MODULUS) << 16) | (sum % MODULUS));
}
