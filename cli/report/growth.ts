// Fits time = scale × n^exponent, and only where the points bear it out.

export interface Point {
  n: number;
  ms: number;
}

export interface Growth {
  exponent: number;
  /** Half the width of the exponent's 95% confidence interval. */
  doubt: number;
  scale: number;
  /** The points that the fit rests on, by rising `n`. */
  points: Point[];
}

const LEAST_POINTS = 4;
const LEAST_RANGE = 4;
const MOST_DOUBT = 0.3;
/** The usual distance of a point from the line, as a factor. */
const MOST_SCATTER = 1.5;
/** The difference between the exponents of the lower and the upper half. This rules out exponential growth. */
const MOST_BEND = 0.4;

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Least squares on the logarithms. */
function line(points: Point[]): Growth & { scatter: number } {
  const [xs, ys] = [points.map(({ n }) => Math.log(n)), points.map(({ ms }) => Math.log(ms))];
  const [midX, midY] = [mean(xs), mean(ys)];
  const spread = mean(xs.map((x) => (x - midX) ** 2));
  const exponent = mean(xs.map((x, i) => (x - midX) * (ys[i] - midY))) / spread;
  const misfit = mean(xs.map((x, i) => (ys[i] - midY - exponent * (x - midX)) ** 2));
  const freedom = points.length - 2;
  const studentT = 1.96 + 2.4 / freedom + 4.5 / freedom ** 2; // Within 3% of the 97.5% quantile, from 2 degrees up.
  const doubt = studentT * Math.sqrt(misfit / freedom / spread);
  return { exponent, scale: Math.exp(midY - exponent * midX), points, scatter: Math.exp(Math.sqrt(misfit)), doubt };
}

function isEnough(points: Point[]): boolean {
  return points.length >= LEAST_POINTS && points[points.length - 1].n >= points[0].n * LEAST_RANGE;
}

/** The halves share a point or two, so that each has three even when there are only four. */
function bend(points: Point[]): number {
  const half = Math.floor(points.length / 2) + 1;
  return Math.abs(line(points.slice(-half)).exponent - line(points.slice(0, half)).exponent);
}

/** Gives the growth, or the reason that none is claimed. */
export function fitGrowth(given: Point[]): Growth | string {
  const all = given.filter(({ n, ms }) => n > 0 && ms > 0).sort((a, b) => a.n - b.n);
  if (!isEnough(all)) return `a fit needs ${LEAST_POINTS} values above 0, over a ${LEAST_RANGE}-fold range`;
  // A fixed cost often hides the growth at small sizes, so up to half of the points may go, smallest first.
  const step = Math.ceil(all.length / 50);
  for (let from = 0; from <= all.length / 2 && isEnough(all.slice(from)); from += step) {
    const { scatter, ...growth } = line(all.slice(from));
    if (growth.doubt <= MOST_DOUBT && scatter <= MOST_SCATTER && bend(growth.points) <= MOST_BEND) return growth;
  }
  return "the points follow no power of n";
}

export function describeGrowth({ exponent }: Growth): string {
  return Math.abs(exponent) < 0.1 ? "about constant" : `about n^${exponent.toFixed(1)}`;
}
