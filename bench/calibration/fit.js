// Ridge regression of scores on the measures of detail.

/** Against measures of unit variance. It is small: the measures are few, and work by their differences. */
const RIDGE = 0.5;

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const dot = (a, b) => a.reduce((sum, value, index) => sum + value * b[index], 0);

/** Solves equations whose matrix is positive definite. Each row ends in its right-hand side. */
function solve(rows) {
  rows.forEach((pivot, column) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[column] / pivot[column];
      pivot.forEach((value, index) => (row[index] -= factor * value));
    }
  });
  return rows.map((row, index) => row.at(-1) / row[index]);
}

/** `measures` has a row for each of `scores`. Gives the score at their mean, and its slope along each. */
export function regress(measures, scores) {
  const typical = measures[0].map((_, index) => mean(measures.map((row) => row[index])));
  const columns = typical.map((centre, index) => measures.map((row) => row[index] - centre));
  const slopes = solve(
    columns.map((column, index) => [
      ...columns.map((other, at) => dot(column, other) * (at === index ? 1 + RIDGE / scores.length : 1)),
      dot(column, scores),
    ]),
  );
  return { typical, score: mean(scores), slopes };
}

/** The root mean square error of scores that are foreseen from the pictures of all other `sources`. */
export function unseenError(measures, scores, sources) {
  const squares = scores.map((actual, at) => {
    const others = (values) => values.filter((_, index) => sources[index] !== sources[at]);
    const { typical, score, slopes } = regress(others(measures), others(scores));
    return (score + dot(slopes, measures[at]) - dot(slopes, typical) - actual) ** 2;
  });
  return Math.sqrt(mean(squares));
}
