// @vitest-environment jsdom
import { expect, test } from "vitest";
import { square } from "../src/math.ts";

test("squares in a page", () => {
  document.title = String(square(4));
  expect(document.title).toBe("16");
});
