// The callers that `timed run` reports for a real parser, against a count that shares no code with ts-timed.
import fs from "node:fs";
import path from "node:path";
import { parse } from "acorn";
import MagicString from "magic-string";
import { expect, test } from "vitest";
import { isGap } from "../../cli/profile/frames.ts";
import { byFunction, linksOf } from "../../cli/profile/links.ts";
import { groupsOf } from "../../runtime/model/group.ts";
import { CHECKOUT } from "../support/project.ts";
import type { Files } from "./build-suite.ts";
import { readOut } from "./run-profile-suite.ts";
import type { Runner } from "./run-suite.ts";

const read = (file: string) => fs.readFileSync(path.join(CHECKOUT, "node_modules", file), "utf8");

/** Each function notes its caller. A function is known by its line, and 0 is no caller. */
function countingCalls(code: string) {
  const edited = new MagicString(code);
  function visit(node) {
    if (/Function/.test(node.type)) {
      edited.appendLeft(node.body.start + 1, `const outer$ = enter$(${node.loc.start.line}); try {`);
      edited.prependRight(node.body.end - 1, "} finally { current$ = outer$; }");
    }
    for (const child of Object.values(node).flat()) if (child?.type) visit(child);
  }
  visit(parse(code, { ecmaVersion: "latest", sourceType: "module", locations: true }));
  return `let current$ = 0; const counts$ = new Map();
    function enter$(line) { const outer = current$, key = outer * 1e5 + line; counts$.set(key, (counts$.get(key) ?? 0) + 1); current$ = line; return outer; }
    process.on("exit", () => console.log(JSON.stringify([...counts$])));\n${edited}`;
}

export function realCallerTests(newRunner: (files: Files) => Runner) {
  test("on acorn, no caller is false and no count is wrong", () => {
    const library = read("acorn/dist/acorn.mjs");
    const runner = newRunner({
      "acorn.mjs": library,
      "counting.mjs": countingCalls(library),
      input: read("@babel/parser/lib/index.js"),
      "main.mjs": `import fs from "node:fs"; const { parse } = await import(process.argv[2]);
        for (let round = 0; round < 8; round++) parse(fs.readFileSync("input", "utf8"), { ecmaVersion: "latest" });`,
    });
    const counts = new Map<number, number>(
      JSON.parse(runner.project.exec(runner.node, ["main.mjs", "./counting.mjs"]).stdout),
    );
    runner.measure(["main.mjs", "./acorn.mjs"]);
    const { tree } = readOut(runner);
    const direct = linksOf(tree).filter(({ caller, callee }) => !isGap(callee) && !(caller && isGap(caller)));
    const keyOf = ({ caller, callee }) => (caller?.line ?? 0) * 1e5 + callee.line;
    const pairs = groupsOf(direct, (link) => `${keyOf(link)}`).map((links) => {
      const [{ caller, callee, calls }] = byFunction(
        links.map((link) => ({ ...link, callee: links[0].callee })),
        "callee",
      );
      return { pair: `${caller?.name} > ${callee.name}`, calls, real: counts.get(keyOf(links[0])) };
    });
    expect(pairs.filter(({ real }) => real === undefined)).toEqual([]);
    expect(pairs.filter(({ calls, real }) => calls !== null && calls !== real)).toEqual([]);
    expect(pairs.filter(({ calls }) => calls === null).length).toBeGreaterThan(100);
    expect(pairs.filter(({ calls }) => calls > 0).length).toBeGreaterThan(30);
    expect(pairs.length).toBeGreaterThan(counts.size * 0.75);
  });
}
