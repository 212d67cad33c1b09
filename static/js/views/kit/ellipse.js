// The principal axes of small covariance matrices.

/**
 * Diagonalises a symmetric matrix by Jacobi rotations.
 * @param {number[][]} matrix Overwritten.
 * @returns {{sd: number, direction: number[]}[]} Longest first; directions have unit length.
 */
export function principalAxes(matrix) {
  const n = matrix.length;
  const directions = matrix.map((row, i) => row.map((_, j) => Number(i === j)));
  /** @param {number[][]} rows @param {number} p @param {number} q @param {number} cos @param {number} sin */
  const mix = (rows, p, q, cos, sin) => {
    for (let j = 0; j < n; j++) {
      const first = rows[p][j];
      rows[p][j] = cos * first + sin * rows[q][j];
      rows[q][j] = cos * rows[q][j] - sin * first;
    }
  };
  for (let pass = 0; pass < 5; pass++) {
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const angle = Math.atan2(2 * matrix[p][q], matrix[p][p] - matrix[q][q]) / 2;
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        mix(matrix, p, q, cos, sin);
        mix(directions, p, q, cos, sin);
        for (const row of matrix) {
          const first = row[p];
          row[p] = cos * first + sin * row[q];
          row[q] = cos * row[q] - sin * first;
        }
      }
    }
  }
  return directions.map((direction, i) => ({ sd: Math.sqrt(Math.max(0, matrix[i][i])), direction })).sort((a, b) => b.sd - a.sd);
}

/** Picks rows and columns out of a flat square matrix. @param {ArrayLike<number>} flat @param {number[]} columns */
export function submatrix(flat, columns) {
  const size = Math.round(Math.sqrt(flat.length));
  return columns.map((i) => columns.map((j) => flat[i * size + j]));
}
