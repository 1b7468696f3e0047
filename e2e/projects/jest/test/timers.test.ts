jest.useFakeTimers();

test("fake timers, in place before the module loads and left there", async () => {
  jest.resetModules();
  const { later, square } = await import("../src/math");
  const result = later(square(2));
  await jest.runAllTimersAsync();
  expect(await result).toBe(4);
});
