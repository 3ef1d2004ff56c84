// The coded bytes of a slice segment in one tile, as far as they are at hand, without emulation prevention (7.3.1.1).
// They run from `next` to `end`, and `complete` is set if no more will come.
import { Tile } from './tile';

/** The arithmetic decoder reads ahead, and gives up to this many bytes back when it ends. */
const READ_AHEAD_BYTES = 8;

export function hevcOpenWindow(record: usize, window: usize): void {
  const tile = changetype<Tile>(record);
  tile.window = tile.next = tile.end = window;
  tile.zeros = 0;
  tile.started = tile.complete = false;
}

/** Drops the bytes that have been decoded, if they are at least `worthwhile`. Gives the address for new ones. */
export function hevcMakeRoom(record: usize, worthwhile: i32): usize {
  const tile = changetype<Tile>(record);
  const spent = <i32>(tile.next - tile.window) - READ_AHEAD_BYTES;
  if (spent >= worthwhile) {
    tile.next -= spent;
    tile.end -= spent;
    memory.copy(tile.window, tile.window + spent, tile.end - tile.window);
  }
  return tile.end;
}

/** Takes in the `count` bytes that have been put where `hevcMakeRoom` said. */
export function hevcAppend(record: usize, count: i32, complete: bool): void {
  const tile = changetype<Tile>(record);
  let to = tile.end;
  let zeros = tile.zeros;
  for (let from = to, end = to + count; from < end;) {
    const bytes = v128.load(from);
    if (zeros < 2 && from + 16 <= end && i8x16.all_true(bytes)) {
      v128.store(to, bytes);
      from += 16;
      to += 16;
      zeros = 0;
      continue;
    }
    const byte = load<u8>(from++);
    if (byte != 3 || zeros < 2) store<u8>(to++, byte);
    zeros = byte ? 0 : zeros + 1;
  }
  tile.end = to;
  tile.zeros = zeros;
  tile.complete = complete;
}
