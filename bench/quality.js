import sharp from 'sharp';

/** The window is refined this often at most, and no further once it moves by less than this many output pixels. */
const MAX_FITS = 6;
const SETTLED = 0.01;

/** Slopes between neighbours understate those of fine detail, so a whole correction would overshoot. */
const DAMPING = 0.6;

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

/** Upright sRGB pixels on white. */
async function decode(file) {
  const { data, info } = await sharp(file, { autoOrient: true })
    .flatten({ background: 'white' })
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

/** Makes `count` rows with Lanczos 3, `step` apart about the row `middle`, and transposes. */
function resizeDown({ data, width, height }, { middle, step }, count) {
  const output = new Float32Array(count * width * 3);
  const sums = new Float64Array(width * 3);
  const stretch = Math.max(step, 1);
  for (let y = 0; y < count; y++) {
    const centre = middle + (y + 0.5 - count / 2) * step;
    const end = Math.min(Math.round(centre + 3 * stretch), height);
    let total = 0;
    sums.fill(0);
    for (let row = Math.max(Math.round(centre - 3 * stretch), 0); row < end; row++) {
      const distance = (row + 0.5 - centre) / stretch;
      const weight = sinc(distance) * sinc(distance / 3);
      total += weight;
      for (let at = 0; at < sums.length; at++) sums[at] += weight * data[row * sums.length + at];
    }
    for (let at = 0; at < sums.length; at++)
      output[(Math.floor(at / 3) * count + y) * 3 + (at % 3)] = sums[at] / total;
  }
  return { data: output, width: count, height: width };
}

/** A full-size decode, resized in floats by code that neither server uses. */
const reference = (full, { width, height }, [across, down]) =>
  Uint8ClampedArray.from(resizeDown(resizeDown(full, down, height), across, width).data);

/** By least squares, how far `result` lies from `expected` on an axis, in its pixels: at the middle, and more at the end. */
function displacement(expected, { data, width, height }, axis) {
  const [next, length] = axis === 0 ? [3, width] : [3 * width, height];
  let [slopes, mixed, spread, shift, stretch] = [0, 0, 0, 0, 0];
  for (let at = next; at < data.length - next; at++) {
    const index = Math.floor(at / next) % length;
    if (index === 0 || index === length - 1) continue;
    const place = (2 * index + 1) / length - 1;
    const slope = (expected[at + next] - expected[at - next]) / 2;
    const error = data[at] - expected[at];
    slopes += slope * slope;
    mixed += slope * slope * place;
    spread += slope * slope * place * place;
    shift += slope * error;
    stretch += slope * error * place;
  }
  const determinant = slopes * spread - mixed * mixed;
  if (!(determinant > 0)) return [0, 0];
  return [(shift * spread - stretch * mixed) / determinant, (stretch * slopes - shift * mixed) / determinant];
}

function psnr(expected, { data }) {
  let squares = 0;
  for (let at = 0; at < data.length; at++) squares += (expected[at] - data[at]) ** 2;
  return 10 * Math.log10((255 ** 2 * data.length) / squares);
}

/**
 * Programs round sizes and place a crop in their own ways, up to a pixel apart. Nobody sees that, but it costs
 * several dB, so a result is judged against the window of the original that it really shows.
 */
function psnrInOwnWindow(full, result, covers) {
  const lengths = [result.width, result.height];
  const steps = [full.width / result.width, full.height / result.height];
  let window = [full.width, full.height].map((length, axis) => ({
    middle: length / 2,
    step: covers ? Math.min(...steps) : steps[axis],
  }));
  let best = -Infinity;
  for (let fit = 0; fit <= MAX_FITS; fit++) {
    const expected = reference(full, result, window);
    best = Math.max(best, psnr(expected, result));
    const moves = [0, 1].map((axis) => displacement(expected, result, axis));
    if (moves.flat().every((move) => Math.abs(move) < SETTLED)) break;
    window = window.map(({ middle, step }, axis) => ({
      middle: middle + DAMPING * moves[axis][0] * step,
      step: step * (1 + (2 * DAMPING * moves[axis][1]) / lengths[axis]),
    }));
  }
  return best;
}

/** The PSNR of each of `outputs`, in dB. */
export async function fidelity(input, outputs, covers) {
  const full = await decode(input);
  const results = await Promise.all(outputs.map(decode));
  return results.map((result) =>
    result.data.length === full.data.length ? psnr(full.data, result) : psnrInOwnWindow(full, result, covers),
  );
}
