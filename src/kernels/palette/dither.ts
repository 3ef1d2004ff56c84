/**
 * Floyd-Steinberg on the first channel of a row of floats, leftwards if `reverse`; alpha is copied. `errors`
 * and `next` hold what this row and the next inherit, a float for each pixel and a spare one at either end.
 */
export function ditherRow(
  from: usize,
  width: usize,
  channels: usize,
  reverse: bool,
  errors: usize,
  next: usize,
  to: usize,
): void {
  memory.copy(to, from, width * channels * 4);
  memory.fill(next, 0, (width + 2) * 4);
  const ahead: isize = reverse ? -4 : 4;
  let carried: f32 = 0;
  for (let done: usize = 0; done < width; done++) {
    const x = reverse ? width - 1 - done : done;
    const sample = to + x * channels * 4;
    const grey = load<f32>(sample);
    const wanted = (grey > 0 ? min<f32>(grey, 1) : 0) + load<f32>(errors + x * 4, 4) + carried;
    const level = <f32>(wanted >= 0.5);
    store<f32>(sample, level);
    const hidden = channels == 2 && load<f32>(sample, 4) <= 0;
    const sixteenth: f32 = hidden ? 0 : (wanted - level) / 16;
    const below = next + x * 4 + 4;
    carried = 7 * sixteenth;
    store<f32>(below - ahead, load<f32>(below - ahead) + 3 * sixteenth);
    store<f32>(below, load<f32>(below) + 5 * sixteenth);
    store<f32>(below + ahead, sixteenth);
  }
}
