// Which functions are left for a worklet plugin to copy. e2e/worklets.test.ts runs the copies.
import { describe, expect, test, vi } from "vitest";
import { FRONT_ENDS, frontEnds } from "../support/front-ends.ts";

const IMPORT = 'import * as animation from "react-native-reanimated";';

describe.each(FRONT_ENDS)("%s", (frontEnd) => {
  const timedIn = (code: string) =>
    [...frontEnds[frontEnd](code, "a.mjs", { auto: "all" }).matchAll(/\$make\d*\("(.*?)"/g)].map(([, name]) => name);

  test.each([
    '/** @timed */ function f() { "worklet"; }',
    'const f = async () => { "use strict"; "worklet"; function inner() {} return [1].map(() => inner()); };',
    "function f() { 'main thread'; }",
    'function f() { "use gpu"; }',
    "class A { __workletClass = true; f() {} }",
    `${IMPORT} useAnimatedStyle(() => [1].map(() => 1));`,
    `${IMPORT} (0, animation.runOnUI)((function () {}));`,
    `${IMPORT} Gesture.Pan().onUpdate(() => {}).onEnd(f); function f() {}`,
    `${IMPORT} const f = () => {}, g = f; useAnimatedScrollHandler({ onScroll: g, onEndDrag() {} });`,
  ])("only the plain function is timed beside %s", (code) => {
    expect(timedIn(`${code}\nfunction plain() {}`)).toEqual(["plain"]);
  });

  test("a tag on a worklet gets a warning that names its place", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    timedIn('\n/** @timed */ function f() { "worklet"; }\n/** @timed off */ function g() { "worklet"; }');
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/a\.mjs:2:5: @timed: a worklet runs untimed[^\n]*$/)]]);
    warn.mockRestore();
  });

  test("nothing is timed in a file of worklets", () => {
    expect(timedIn('"worklet"; export function f() {}')).toEqual([]);
  });

  test.each([
    'function f() { "use server"; }',
    'function f() { return () => { "worklet"; }; }',
    `${IMPORT} function f() { return useDerivedValue(() => 1); }`,
    `${IMPORT} function f() {} runOnJS(f);`,
    "function f() {} withTiming(f);",
  ])("f is timed in %s", (code) => {
    expect(timedIn(code)).toEqual(["f"]);
  });
});
