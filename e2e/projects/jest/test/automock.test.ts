import { square } from "../src/math";

jest.mock("ts-timed/runtime");

test("with the runtime mocked, a function runs untimed", () => {
  expect(square(3)).toBe(9);
});
