// Colour profiles, applied to rows of interleaved bytes. Each kernel writes RGB, and copies alpha if there is any.

const FIELD_BITS: u64 = 21;
const FIELD_MASK: u64 = (1 << FIELD_BITS) - 1;

/**
 * Curves and a matrix. `shares` has 256 words of 64 bits for each channel, holding in three fields what that
 * level adds to linear red, green and blue, so two additions do the whole matrix. A field's sum indexes `levels`,
 * which clamps it and applies the sRGB curve.
 */
export function applyShaper(
  from: usize,
  width: usize,
  channels: usize,
  shares: usize,
  levels: usize,
  to: usize,
): void {
  for (const end = from + width * channels; from < end; from += channels, to += channels) {
    const sums =
      load<u64>(shares + <usize>load<u8>(from) * 8) +
      load<u64>(shares + <usize>load<u8>(from, 1) * 8, 2048) +
      load<u64>(shares + <usize>load<u8>(from, 2) * 8, 4096);
    store<u8>(to, load<u8>(levels + <usize>(sums & FIELD_MASK)));
    store<u8>(to, load<u8>(levels + <usize>((sums >> FIELD_BITS) & FIELD_MASK)), 1);
    store<u8>(to, load<u8>(levels + <usize>(sums >> (2 * FIELD_BITS))), 2);
    // Without alpha this lands on the next pixel, which then overwrites it.
    store<u8>(to, load<u8>(from, 3), 3);
  }
}

/** An axis of the grid: how far along its cell the pixel is, above the bytes to the next node. So axes sort by the former. */
const FRACTION_SHIFT = 24;
const STRIDE_MASK = (1 << FRACTION_SHIFT) - 1;

// @inline
function weighted(node: usize, weight: u32): v128 {
  return i16x8.mul(v128.load8x8_u(node), i16x8.splat(<i16>weight));
}

/**
 * Interpolates in a grid of RGB nodes, `spacing` levels apart, over three or four inputs. It walks from the
 * cell's near corner to the far one along the axes in the order of their fractions: tetrahedral interpolation.
 */
export function applyGrid(
  from: usize,
  width: usize,
  inputs: u32,
  alpha: bool,
  nodes: usize,
  spacing: u32,
  to: usize,
): void {
  const side = 255 / spacing + 1;
  // level * reciprocal >> 16 is level / spacing for every byte.
  const reciprocal = 65536 / spacing + 1;
  const scale = i16x8.splat(<i16>((32768 + spacing / 2) / spacing));
  const step = alpha ? inputs + 1 : inputs;
  for (const end = from + width * step; from < end; from += step, to += alpha ? 4 : 3) {
    let node = nodes;
    let first: u32 = 0;
    let second: u32 = 0;
    let third: u32 = 0;
    let fourth: u32 = 0;
    for (let input: u32 = 0, stride: u32 = 3; input < inputs; input++, stride *= side) {
      const level = <u32>load<u8>(from + input);
      const cell = min((level * reciprocal) >> 16, side - 2);
      const axis = ((level - cell * spacing) << FRACTION_SHIFT) | stride;
      node += cell * stride;
      fourth = max(fourth, min(third, axis));
      third = max(third, min(second, axis));
      second = max(second, min(first, axis));
      first = max(first, axis);
    }
    let sum = weighted(node, spacing - (first >> FRACTION_SHIFT));
    node += first & STRIDE_MASK;
    sum = i16x8.add(sum, weighted(node, (first >> FRACTION_SHIFT) - (second >> FRACTION_SHIFT)));
    node += second & STRIDE_MASK;
    sum = i16x8.add(sum, weighted(node, (second >> FRACTION_SHIFT) - (third >> FRACTION_SHIFT)));
    node += third & STRIDE_MASK;
    sum = i16x8.add(sum, weighted(node, (third >> FRACTION_SHIFT) - (fourth >> FRACTION_SHIFT)));
    sum = i16x8.add(sum, weighted(node + (fourth & STRIDE_MASK), fourth >> FRACTION_SHIFT));
    const levels = i16x8.q15mulr_sat_s(sum, scale);
    v128.store32_lane(to, i8x16.narrow_i16x8_u(levels, levels), 0);
    store<u8>(to, load<u8>(from, 3), 3);
  }
}

export function applyPlainInks(from: usize, width: usize, to: usize): void {
  for (const end = from + width * 4; from < end; from += 4, to += 3) {
    const light = 255 - <u32>load<u8>(from, 3);
    for (let ink: usize = 0; ink < 3; ink++) {
      store<u8>(to + ink, ((255 - <u32>load<u8>(from + ink)) * light + 127) / 255);
    }
  }
}
