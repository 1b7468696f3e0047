import { square } from "../src/math";

test("squares", () => {
  expect([1, 2, 3].map(square)).toEqual([1, 4, 9]);
});
