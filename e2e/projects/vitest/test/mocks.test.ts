import { expect, test, vi } from "vitest";
import { later, square } from "../src/math.ts";
import { rate } from "../src/rates.ts";

vi.mock("../src/rates.ts", () => ({
  /** @timed name=mockRate */
  rate: () => 5,
}));

test("a mock's factory", () => {
  expect(square(rate())).toBe(25);
});

test("fake timers", async () => {
  vi.useFakeTimers();
  const result = later(1);
  await vi.runAllTimersAsync();
  expect(await result).toBe(1);
});
