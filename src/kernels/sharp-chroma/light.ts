// The light that a screen gives off for the group in hand, and how that looks. Light is in squared levels, so that
// its square root is on about the scale of levels again.

import { GROUP_CB, GROUP_CR, GROUP_LUMA, PLANE_BYTES } from './group';

// JFIF's matrices.
const RED_FROM_CR = memory.data<f32>([1.402], 4);
const GREEN_FROM_CHROMA = memory.data<f32>([-0.344136, -0.714136], 4);
const BLUE_FROM_CB = memory.data<f32>([1.772], 4);
const TO_CB = memory.data<f32>([-0.168736, -0.331264, 0.5], 4);
const TO_CR = memory.data<f32>([0.5, -0.418688, -0.081312], 4);

const WHITE = memory.data<f32>([255], 4);
/** The factors of a level's square and of its cube, whose sum is close to sRGB's curve. */
const CURVE = memory.data<f32>([0.72, 0.28 / 255], 4);
/** The eye's cones weigh red a little more than sRGB's luminance does. */
const TO_LUMINANCE = memory.data<f32>([0.25, 0.675, 0.075], 4);
/** Light that is added to all luminance, since differences between the deepest blacks do not show. */
const FLARE = memory.data<f32>([100], 4);
/** The share of a cell's luminance that is added to each primary: a weak one hardly shows beside strong ones. */
const VEIL = memory.data<f32>([0.6], 4);

/** What `look` leaves: the Cb and the Cr of each cell's light. They are twice as large as levels, as four pixels add up. */
export const CELL_COLOURS = memory.data(32, 16);

// @inline
function times(value: v128, factor: usize): v128 {
  return f32x4.mul(value, v128.load32_splat(factor));
}

// @inline
function weigh(red: v128, green: v128, blue: v128, weights: usize): v128 {
  return f32x4.add(f32x4.add(times(red, weights), times(green, weights + 4)), times(blue, weights + 8));
}

// @inline
function lightOf(level: v128): v128 {
  // As integers, negative floats are negative too.
  const shown = i32x4.min_s(i32x4.max_s(level, i32x4.splat(0)), v128.load32_splat(WHITE));
  return f32x4.mul(f32x4.mul(shown, shown), f32x4.add(v128.load32_splat(CURVE), times(shown, CURVE + 4)));
}

// `at` is the offset of a vector in the group's planes.

// @inline
function redAt(at: usize): v128 {
  return lightOf(f32x4.add(v128.load(at, GROUP_LUMA), times(v128.load(at, GROUP_CR), RED_FROM_CR)));
}

// @inline
function greenAt(at: usize): v128 {
  const fromCb = times(v128.load(at, GROUP_CB), GREEN_FROM_CHROMA);
  const fromCr = times(v128.load(at, GROUP_CR), GREEN_FROM_CHROMA + 4);
  return lightOf(f32x4.add(v128.load(at, GROUP_LUMA), f32x4.add(fromCb, fromCr)));
}

// @inline
function blueAt(at: usize): v128 {
  return lightOf(f32x4.add(v128.load(at, GROUP_LUMA), times(v128.load(at, GROUP_CB), BLUE_FROM_CB)));
}

// @inline
function lightnessOf(red: v128, green: v128, blue: v128): v128 {
  return f32x4.sqrt(f32x4.add(weigh(red, green, blue, TO_LUMINANCE), v128.load32_splat(FLARE)));
}

// @inline
export function lightnessAt(at: usize): v128 {
  return lightnessOf(redAt(at), greenAt(at), blueAt(at));
}

/** Fills in `CELL_COLOURS`, and the pixels' `lightnesses` unless that address is 0. */
export function look(lightnesses: usize): void {
  let reds = f32x4.splat(0);
  let greens = reds;
  let blues = reds;
  for (let at: usize = 0; at < PLANE_BYTES; at += 16) {
    const red = redAt(at);
    const green = greenAt(at);
    const blue = blueAt(at);
    if (lightnesses) v128.store(lightnesses + at, lightnessOf(red, green, blue));
    reds = f32x4.add(reds, red);
    greens = f32x4.add(greens, green);
    blues = f32x4.add(blues, blue);
  }
  const veil = times(weigh(reds, greens, blues, TO_LUMINANCE), VEIL);
  reds = f32x4.sqrt(f32x4.add(reds, veil));
  greens = f32x4.sqrt(f32x4.add(greens, veil));
  blues = f32x4.sqrt(f32x4.add(blues, veil));
  v128.store(CELL_COLOURS, weigh(reds, greens, blues, TO_CB));
  v128.store(CELL_COLOURS, weigh(reds, greens, blues, TO_CR), 16);
}
