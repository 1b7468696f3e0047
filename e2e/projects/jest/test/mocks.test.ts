import { square } from "../src/math";
import { rate } from "../src/rates";

jest.mock("../src/rates", () => ({
  /** @timed name=mockRate */
  rate: () => 5,
}));

test("a mock's factory", () => {
  expect(square(rate())).toBe(25);
});
