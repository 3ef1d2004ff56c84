/** A point is four coordinates and a weight. */
export const POINT_FLOATS = 5;
export const WEIGHT = 4;

/** A run of points. */
interface Box {
  readonly start: number;
  readonly end: number;
  readonly mean: readonly number[];
  /** The axis along which the points vary most. */
  readonly axis: number;
  /** The weighted sum of squared distances from the mean along that axis: about what a cut would gain. */
  spread: number;
  /** The same along all axes. */
  readonly error: number;
}

function measure(points: Float32Array, start: number, end: number): Box {
  const mean = [0, 0, 0, 0];
  let [axis, spread, error] = [0, 0, 0];
  for (let channel = 0; channel < 4; channel++) {
    let [total, sum, squares] = [0, 0, 0];
    for (let at = start; at < end; at += POINT_FLOATS) {
      const weighted = points[at + channel] * points[at + WEIGHT];
      total += points[at + WEIGHT];
      sum += weighted;
      squares += weighted * points[at + channel];
    }
    mean[channel] = sum / total;
    const variation = squares - sum * mean[channel];
    error += variation;
    if (variation > spread) [axis, spread] = [channel, variation];
  }
  return { start, end, mean, axis, spread, error };
}

/** Moves the points below the mean to the front of the box, and gives the place of the first other one. */
function partition(points: Float32Array, { start, end, mean, axis }: Box): number {
  let middle = start;
  for (let at = start; at < end; at += POINT_FLOATS) {
    if (points[at + axis] >= mean[axis]) continue;
    for (let field = 0; field < POINT_FLOATS; field++) {
      const moved = points[at + field];
      points[at + field] = points[middle + field];
      points[middle + field] = moved;
    }
    middle += POINT_FLOATS;
  }
  return middle;
}

/**
 * Up to `count` centres for the points, found by cutting the widest cluster in two again and again, until the
 * weighted sum of squared distances is at most `enough`. Reorders the points.
 */
export function splitIntoClusters(points: Float32Array, count: number, enough = 0): (readonly number[])[] {
  const boxes = [measure(points, 0, points.length)];
  while (boxes.length < count && boxes.reduce((sum, { error }) => sum + error, 0) > enough) {
    const widest = boxes.reduce((best, box) => (box.spread > best.spread ? box : best));
    if (widest.spread === 0) break;
    const middle = partition(points, widest);
    if (middle === widest.start || middle === widest.end) widest.spread = 0;
    else {
      const halves = [measure(points, widest.start, middle), measure(points, middle, widest.end)];
      boxes.splice(boxes.indexOf(widest), 1, ...halves);
    }
  }
  return boxes.map(({ mean }) => mean);
}
