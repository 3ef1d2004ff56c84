// HDR signals to linear light from 0 to 1, on rows of interleaved floats.

/** A table samples 0..1 at this many steps. It has two more floats: the value at 1, twice. */
const TABLE_STEPS = 2048;
const TABLE_BYTES = 4 * (TABLE_STEPS + 2);

/** BT.2100's luminance. */
const RED_SHARE: f32 = 0.2627;
const GREEN_SHARE: f32 = 0.678;
const BLUE_SHARE: f32 = 0.0593;

// @inline
function lookUp(table: usize, at: f32): f32 {
  const place: f32 = at > 0 ? min<f32>(at, 1) * <f32>TABLE_STEPS : 0;
  const below = <i32>place;
  const low = load<f32>(table + 4 * below);
  return low + (load<f32>(table + 4 * below, 4) - low) * (place - <f32>below);
}

/** A table of light is indexed by its fourth root, which gives the shadows their share of the steps. */
// @inline
function lookUpLight(table: usize, light: f32): f32 {
  return lookUp(table, sqrt(sqrt(light)));
}

/**
 * `tables` holds three: from a signal to light; from a pixel's luminance to the gain of the display that it
 * was made for; and from its brightest channel on that display to the gain that fits it into 0..1. Alpha is copied.
 */
export function toneMap(from: usize, width: usize, channels: usize, tables: usize, to: usize): void {
  const colour = channels > 2;
  const step = channels * 4;
  for (const end = from + width * step; from < end; from += step, to += step) {
    const red = lookUp(tables, load<f32>(from));
    const green = colour ? lookUp(tables, load<f32>(from, 4)) : red;
    const blue = colour ? lookUp(tables, load<f32>(from, 8)) : red;
    const shown = lookUpLight(
      tables + TABLE_BYTES,
      RED_SHARE * red + GREEN_SHARE * green + BLUE_SHARE * blue,
    );
    const gain = shown * lookUpLight(tables + 2 * TABLE_BYTES, shown * max(red, max(green, blue)));
    store<f32>(to, red * gain);
    if (colour) {
      store<f32>(to, green * gain, 4);
      store<f32>(to, blue * gain, 8);
    }
    if (channels % 2 == 0) store<f32>(to + step - 4, load<f32>(from + step - 4));
  }
}
