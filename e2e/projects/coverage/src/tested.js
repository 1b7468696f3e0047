/* istanbul ignore next */
function ignored() {
  return 0;
}

/** @timed */
function price(n) {
  if (n > 10) return n * 2;
  if (n < 0) return;
  return n * 3;
}

/** @timed */
function fail(message) {
  throw new Error(message);
}

/** @timed capture by=text.length */
function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** @timed */
const later = async (n) => n + 1;

/** @timed await */
const twice = (n) => later(n).then((m) => m * 2);

/** @timed */
function* count() { yield 1; yield* [2]; }

/** @timed */
async function sum() {
  let total = await later(0);
  for await (const n of count()) {
    total += n;
  }
  return total;
}

/** @timed by=this.size */
class Box extends Array {
  size = 1;
  constructor(size) {
    super();
    this.size = size;
  }
}

/** @timed */
function nothing() {}

/** @timed */
function sign(n) {
  switch (Math.sign(n)) {
    case 1:
      return "+";
    default:
      if (n < 0) {
        return "-";
      } else {
        return "0";
      }
  }
}

/** @timed */
async function firstGood(jobs) {
  for (const job of jobs) {
    try {
      return await job();
    } catch {
      nothing();
    } finally {
      nothing();
    }
  }
  throw new Error("none");
}

/** @timed */
async function* doubled(source) {
  for await (const n of source) {
    if (n > 1) return;
    yield n * 2;
  }
}

module.exports = { price, fail, parse, later, twice, sum, Box, sign, firstGood, doubled, ignored };
