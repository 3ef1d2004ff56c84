// Finds the columns in which rows repeat, as they do in screenshots and charts.

// @inline
function differ(a: usize, b: usize): bool {
  return v128.any_true(
    v128.or(v128.xor(v128.load(a), v128.load(b)), v128.xor(v128.load(a, 16), v128.load(b, 16))),
  );
}

/**
 * Takes note of pair number `pair`. For each tile of its rows, `since` holds the 32-bit number of the pair from
 * which on all rows have been equal there, and `kept` a copy of such a row. `tileBytes` is a multiple of 32.
 */
export function noteChanges(
  upper: usize,
  lower: usize,
  rowBytes: usize,
  tileBytes: usize,
  pair: i32,
  kept: usize,
  since: usize,
): void {
  for (let start: usize = 0; start < rowBytes; start += tileBytes, since += 4) {
    const end = min(start + tileBytes, rowBytes);
    let x = start;
    while (x < end && !differ(upper + x, lower + x)) x += 32;
    if (x < end) {
      store<i32>(since, pair + 1);
      continue;
    }
    for (x = start; x < end && !differ(upper + x, kept + x);) x += 32;
    if (x < end) store<i32>(since, pair);
    for (; x < end; x += 16) v128.store(kept + x, v128.load(upper + x));
  }
}
