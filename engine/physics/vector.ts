export function cross(a: number[], b: number[]): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function dot(a: number[], b: number[]): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** Cramer's rule, for the positive definite matrix with these three columns. */
export function solve([a, b, c]: number[][], right: number[]): number[] {
  const adjugate = [cross(b, c), cross(c, a), cross(a, b)], determinant = dot(a, adjugate[0]);
  return adjugate.map((row) => determinant > 0 ? dot(row, right) / determinant : 0);
}
