// Built code belongs to the release that built it.
import { expect, test } from "vitest";
import { RELEASE } from "../../runtime/model/release.ts";
import { transform } from "../support/front-ends.ts";
import { run } from "../support/programs.ts";

const SOURCE = `/** @timed */ export function plain(n) { return n + 1; }
  /** @timed slow=1ms by=n every=2 lines */ export async function later(n) { await 0; return n + 2; }`;

const MAIN = `import { later, plain } from "./other.mjs";
  /** @timed */ function own() {} own();
  for (const n of [1, 2]) show([plain(n), await later(n)]);`;

/** The same functions, with their sites made as up to 0.3.0. */
const UP_TO_0_3 = `import * as runtime from "ts-timed/runtime";
  const place = { timedSite: 1, name: "f", file: "other.mjs", line: 1 };
  export function plain(n) { runtime.site(runtime.plain, place)?.enter(); return n + 1; }
  export async function later(n) {
    runtime.site(runtime.slow(runtime.grouped(runtime.sampled(runtime.lines(runtime.pausing)))), place)?.enter();
    return n + 2;
  }`;

test.each([
  ["a later release", transform(SOURCE, "other.mjs").code.replaceAll(JSON.stringify(RELEASE), '"9.0.0"')],
  ["0.3.0", UP_TO_0_3],
])("code built by %s runs untimed, with one line that says to rebuild", (_, other) => {
  const { rows, printed, shown } = run({ "main.mjs": MAIN, "other.mjs": other });
  expect(shown).toEqual([
    [2, 3],
    [3, 4],
  ]);
  expect(rows.map(({ name }) => name)).toEqual(["own"]);
  expect(printed).toEqual([expect.stringMatching(/^ts-timed: .*other\.mjs was built by another release.* Rebuild it/)]);
});
