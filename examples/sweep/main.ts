// Fits a polynomial at several input sizes and degrees, and picks the quickest fit that scores about as well as any.
import { configure, measure } from "ts-timed";
import { fitPolynomial, makePoints, score } from "./model.js";

const SIZES = [100, 400, 1600, 6400];
const DEGREES = [1, 3, 5, 9];
const REPEATS = 5;
const CLOSE_ENOUGH = 0.01;

configure({ output: "table" });

const heldOut = makePoints(2000, 1);
const trials = SIZES.flatMap((size) =>
  DEGREES.map((degree) => {
    const points = makePoints(size, 2);
    // The quickest of a few runs, since the first also pays for compiling the code.
    const runs = Array.from({ length: REPEATS }, () => measure(() => fitPolynomial(points, degree)));
    return { size, degree, ms: Math.min(...runs.map(({ ms }) => ms)), score: score(runs[0].result, heldOut) };
  }),
);

for (const { size, degree, ms, score } of trials) {
  console.log(`size ${String(size).padStart(4)}  degree ${degree}  score ${score.toFixed(3)}  ${ms.toFixed(3)} ms`);
}
const bestScore = Math.max(...trials.map(({ score }) => score));
const [choice] = trials.filter(({ score }) => score >= bestScore - CLOSE_ENOUGH).sort((a, b) => a.ms - b.ms);
console.log(`\nbest trade-off: size ${choice.size}, degree ${choice.degree}, score ${choice.score.toFixed(3)}`);
