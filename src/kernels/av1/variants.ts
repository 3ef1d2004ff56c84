// Types that stand for constants, so that a generic function is compiled once for each. A constant argument of an
// inlined function is not enough: where branches differ only in that, the optimiser joins them again.

export type Off = u8;
export type On = u16;

// @inline
export function isOn<Flag>(): bool {
  return sizeof<Flag>() == sizeof<On>();
}

export type NoTaps = u8;
export type FourTaps = u16;
export type SixTaps = u32;
export type EightTaps = u64;

// @inline
export function countOf<Taps>(): i32 {
  return sizeof<Taps>() == 1 ? 0 : sizeof<Taps>() == 2 ? 4 : sizeof<Taps>() == 4 ? 6 : 8;
}
