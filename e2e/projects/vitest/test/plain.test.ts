import { expect, test } from "vitest";
import { square } from "../src/math.ts";

test("squares", () => {
  expect([1, 2, 3].map(square)).toEqual([1, 4, 9]);
});
