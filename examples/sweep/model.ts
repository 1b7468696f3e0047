export type Point = [x: number, y: number];

/** A noisy wave. The same seed gives the same points. */
export function makePoints(count: number, seed: number): Point[] {
  let state = seed;
  const random = (): number => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647 - 0.5;
  };
  return Array.from({ length: count }, () => {
    const x = 2 * random();
    return [x, Math.sin(4 * x) + 0.5 * random()];
  });
}

/**
 * The least-squares polynomial's weights, by the normal equations.
 * @timed by=points.length
 */
export function fitPolynomial(points: Point[], degree: number): number[] {
  const terms = degree + 1;
  const rows = Array.from({ length: terms }, () => new Array<number>(terms + 1).fill(0));
  for (const [x, y] of points) {
    for (let i = 0; i < terms; i++) {
      for (let j = 0; j < terms; j++) rows[i][j] += x ** (i + j);
      rows[i][terms] += y * x ** i;
    }
  }
  for (const [i, pivot] of rows.entries()) {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[i] / pivot[i];
      for (let j = i; j <= terms; j++) row[j] -= factor * pivot[j];
    }
  }
  return rows.map((row, i) => row[terms] / row[i]);
}

/** The share of the variance that the weights explain. */
export function score(weights: number[], points: Point[]): number {
  const sum = (of: (point: Point) => number): number => points.reduce((total, point) => total + of(point), 0);
  const predict = (x: number): number => weights.reduceRight((value, weight) => value * x + weight, 0);
  const mean = sum(([, y]) => y) / points.length;
  return 1 - sum(([x, y]) => (y - predict(x)) ** 2) / sum(([, y]) => (y - mean) ** 2);
}
