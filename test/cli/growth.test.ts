import { expect, test } from "vitest";
import { describeGrowth, fitGrowth } from "../../cli/report/growth.ts";

const DOUBLING = [100, 200, 400, 800, 1600, 3200, 6400];
const upTo = (last: number) => Array.from({ length: last }, (_, index) => index + 1);

function claim(ns: number[], time: (n: number, index: number) => number) {
  const fit = fitGrowth(ns.map((n, index) => ({ n, ms: time(n, index) })));
  return typeof fit === "string" ? fit : `${describeGrowth(fit)} from ${fit.points[0].n}`;
}

test.each<[string, (n: number) => number]>([
  ["about constant from 100", () => 5],
  ["about n^1.0 from 100", (n) => n],
  ["about n^1.2 from 100", (n) => n * Math.log(n)],
  ["about n^2.0 from 100", (n) => n ** 2],
  ["about n^-1.0 from 100", (n) => 1 / n],
  ["about n^1.9 from 400", (n) => 70_000 + n ** 2],
])("%s, through 5%% of noise", (expected, time) => {
  expect(claim(DOUBLING, (n, index) => time(n) * (index % 2 ? 1.05 : 0.95))).toBe(expected);
});

test("claims nothing from too few values or too narrow a range", () => {
  expect(claim([0, 1, 10, 100], (n) => n + 1)).toContain("a fit needs");
  expect(claim([200, 201, 404, 500, 503], (n) => n)).toContain("a fit needs");
  expect(claim(DOUBLING, () => 0)).toContain("a fit needs");
});

test("claims no power for exponential growth, a cliff or scatter", () => {
  expect(claim(upTo(30), (n) => 1.6 ** n)).toContain("no power");
  expect(claim(DOUBLING, (n) => (n > 2000 ? 100 : 1))).toContain("no power");
  expect(claim(upTo(100), (n) => 1 + ((n * 7919) % 97))).toContain("no power");
});
