export type Triple = readonly [number, number, number];

/** An affine map of three channels: a row for each result, of three weights and an offset. */
export type Matrix = readonly (readonly number[])[];

const AXES = [0, 1, 2] as const;

export function scaling(factors: Triple, offsets: Triple = [0, 0, 0]): Matrix {
  return AXES.map((row) => [...AXES.map((column) => (column === row ? factors[row] : 0)), offsets[row]]);
}

export function applyMatrix(matrix: Matrix, [x, y, z]: Triple): Triple {
  const [first, second, third] = matrix.map(([a, b, c, offset]) => a * x + b * y + c * z + offset);
  return [first, second, third];
}

/** The map that does each of `matrices` in turn. */
export function inTurn(...matrices: Matrix[]): Matrix {
  return matrices.reduce((first, second) =>
    second.map((row) =>
      row.map((value, column) =>
        AXES.reduce<number>((sum, axis) => sum + row[axis] * first[axis][column], column === 3 ? value : 0),
      ),
    ),
  );
}

export function invertMatrix(matrix: Matrix): Matrix {
  const at = (row: number, column: number): number => matrix[row % 3][column % 3];
  const cofactor = (row: number, column: number): number =>
    at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = AXES.reduce<number>((sum, column) => sum + at(0, column) * cofactor(0, column), 0);
  const linear = AXES.map((row) => [...AXES.map((column) => cofactor(column, row) / determinant), 0]);
  return inTurn(scaling([1, 1, 1], [-matrix[0][3], -matrix[1][3], -matrix[2][3]]), linear);
}
