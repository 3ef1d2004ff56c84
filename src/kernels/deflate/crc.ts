// CRC-32 without a carry-less multiply. Its polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so that
// sum's eighth power, in which every term is a whole byte. A byte can thus be dropped if it is XORed into the
// four at the distances below, without changing the checksum. Only what is left at the end goes through tables.

const POLYNOMIAL: u32 = 0xedb88320;
const FARTHEST: usize = 300;
const FAR: usize = FARTHEST - 89;
const NEAR: usize = FARTHEST - 117;
const NEAREST: usize = FARTHEST - 155;

/** The most that is dropped at once. */
const BLOCK_BYTES: usize = 16_384;
const REST_BYTES: usize = 320;
/** The dropped bytes, with zeros before them and room for more after them. */
const DROPPED = memory.data(<i32>(REST_BYTES + BLOCK_BYTES + REST_BYTES), 16) + REST_BYTES;
const REST = memory.data(<i32>REST_BYTES, 16);
/** For each of four bytes in a row, from the last, what its 256 values add. */
const TABLES = memory.data(4 * 1024, 16);

// @inline
function entry(table: usize, value: u32): u32 {
  return load<u32>(TABLES + 1024 * table + 4 * (value & 0xff));
}

function fillTables(): void {
  for (let index: u32 = 0; index < 1024; index++) {
    let crc = index < 256 ? index : load<u32>(TABLES + 4 * (index - 256));
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (POLYNOMIAL & (0 - (crc & 1)));
    store<u32>(TABLES + 4 * index, crc);
  }
}

function byTables(crc: u32, from: usize, end: usize): u32 {
  for (; from + 4 <= end; from += 4) {
    crc ^= load<u32>(from);
    crc = entry(3, crc) ^ entry(2, crc >>> 8) ^ (entry(1, crc >>> 16) ^ entry(0, crc >>> 24));
  }
  for (; from < end; from++) crc = entry(0, crc ^ load<u8>(from)) ^ (crc >>> 8);
  return crc;
}

/** Sixteen bytes with all that has been dropped onto them. */
// @inline
function gathered(from: usize, at: usize): v128 {
  const far = v128.xor(v128.load(at, DROPPED - FARTHEST), v128.load(at, DROPPED - FAR));
  const near = v128.xor(v128.load(at, DROPPED - NEAR), v128.load(at, DROPPED - NEAREST));
  return v128.xor(v128.xor(v128.load(from + at), far), near);
}

function byDropping(crc: u32, from: usize, count: usize): u32 {
  const dropped = (count - FARTHEST) & ~15;
  v128.store(DROPPED, v128.xor(v128.load(from), i32x4(crc, 0, 0, 0)));
  for (let at: usize = 16; at < dropped; at += 16) v128.store(at, gathered(from, at), DROPPED);
  memory.fill(DROPPED + dropped, 0, REST_BYTES);
  for (let at = dropped; at < count; at += 16) v128.store(at - dropped, gathered(from, at), REST);
  return byTables(0, REST, REST + count - dropped);
}

/** Continues a CRC-32, which starts at 0. */
export function continueCrc(checksum: u32, from: usize, count: usize): u32 {
  if (!entry(0, 1)) fillTables();
  let crc = ~checksum;
  const end = from + count;
  while (end - from >= 2 * FARTHEST) {
    const bytes = min(end - from, BLOCK_BYTES + FARTHEST);
    crc = byDropping(crc, from, bytes);
    from += bytes;
  }
  return ~byTables(crc, from, end);
}
