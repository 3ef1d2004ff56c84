/** Zeroes memory, writing only where it is not zero: a page that was never written then stays free. */
export function wipe(from: usize, end: usize): void {
  const zero = i32x4.splat(0);
  for (; from < end; from += 64) {
    const any = v128.or(
      v128.or(v128.load(from), v128.load(from, 16)),
      v128.or(v128.load(from, 32), v128.load(from, 48)),
    );
    if (!v128.any_true(any)) continue;
    v128.store(from, zero);
    v128.store(from, zero, 16);
    v128.store(from, zero, 32);
    v128.store(from, zero, 48);
  }
}
