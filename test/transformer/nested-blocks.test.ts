// Declarations that have to stay in sight when the statements round them move into a block.
import { describe, expect, test } from "vitest";
import { FRONT_ENDS, frontEnds } from "../support/front-ends.ts";
import { Project } from "../support/project.ts";

/** Each is called with 1, in sloppy mode, and gives 2. */
const FUNCTIONS = [
  "async function f() { using r = null; await 0; function k() { return 1; } function k() { return 2; } return k(); }",
  "async function f(k) { await using r = null; function k() { return 2; } return k(); }",
  "async function f() { using r = null; await 0; function arguments() { return 2; } return arguments(); }",
  "function* f() { using r = null; var k; yield k(); function k() { return 2; } }",
  "async function* f() { using r = null; var k; yield k(); function k() { return 2; } }",
  "async function f() { const v = k(); using r = null; await 0; l: function k() { return 2; } return v; }",
  "async function f() { const v = k(); l: function k() { return 2; } await using r = null; return v; }",
];

// Node runs `using` only from 24, so TypeScript compiles it.
describe.each(FRONT_ENDS)("%s", (frontEnd) => {
  test.each(FUNCTIONS)("%s", (fn) => {
    const code = `/** @timed */ ${fn}
      (async (got) => console.log(got.next ? (await got.next()).value : await got, (await got.return?.(), "")))(f(1));`;
    const built = frontEnds.typescript(frontEnds[frontEnd](code, "main.cjs", {}), "main.js");
    const project = new Project({ "main.cjs": built.replaceAll('"use strict";', "") });
    expect(project.node(["main.cjs"], { env: { TIMED: "json:t.json" } })).toMatchObject({ stdout: "2 \n", stderr: "" });
    expect(project.rows("t.json")).toMatchObject([{ name: "f", calls: 1, errors: 0 }]);
  });
});
