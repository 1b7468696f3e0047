// Runs all of `tested`, and half of `half`.
const assert = require("node:assert");

module.exports = async ({ price, fail, parse, later, twice, sum, Box, sign, firstGood, doubled }, { half }) => {
  assert.throws(() => fail("no"));
  const results = [price(11), price(-1), price(1), parse("1"), parse("{"), new Box(2).size];
  results.push(await later(1), await twice(1), await sum(), await half(1));
  results.push(sign(1), sign(-1), sign(0), await firstGood([fail, () => 5]));
  await assert.rejects(firstGood([]));
  for (const source of [[1], [2]]) for await (const n of doubled(source)) results.push(n);
  assert.equal(results.join(), "22,,3,1,,2,2,4,4,1,+,-,0,5,2");
};
