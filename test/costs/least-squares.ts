/** The x >= 0 that makes `rows` times x nearest to `wanted`. An unknown that no row depends on stays at its `start`. */
export function leastSquares(rows: number[][], wanted: number[], start: number[]): number[] {
  const dot = (a: number[], b: number[]) => a.reduce((sum, value, index) => sum + value * b[index], 0);
  const columns = start.map((_, unknown) => rows.map((row) => row[unknown]));
  const products = columns.map((column) => columns.map((other) => dot(column, other)));
  const targets = columns.map((column) => dot(column, wanted));
  const x = [...start];
  // One unknown at a time, which needs no pivoting and keeps the bound.
  for (let sweep = 0; sweep < 5000; sweep++) {
    for (const [unknown, row] of products.entries())
      if (row[unknown] > 0)
        x[unknown] = Math.max(0, x[unknown] + (targets[unknown] - dot(row, x)) / row[unknown]);
  }
  return x;
}
