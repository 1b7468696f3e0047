import { expect, test } from "vitest";
import { heaviestPaths } from "../../../cli/profile/paths.ts";
import { profileOf, SIGNING } from "../../support/profiles.ts";
import { Project } from "../../support/project.ts";

const LINTING = profileOf({
  "node:run": 0,
  "node:run > lint:main": 0,
  "node:run > lint:main > lint:verify": 35,
  "node:run > lint:main > lint:verify > lint:rules": 25,
  "node:run > lint:main > lint:verify > parser:expr": 10,
  "node:run > lint:main > lint:verify > parser:expr > parser:term": 10,
  "node:run > lint:main > lint:verify > parser:expr > parser:term > parser:expr": 20,
  "node:run > lint:main > lint:tiny": 0.5,
});
const outline = (most: number) =>
  heaviestPaths(LINTING, most).map(
    ({ frame, depth, totalMs, isIndirect }) => `${depth} ${isIndirect ? "... " : ""}${frame.name} ${totalMs}`,
  );

test("paths leave out plumbing, chains and light callees, and fold a recursion", () => {
  expect(outline(Infinity)).toEqual(["0 main 100.5", "1 ... expr 40", "2 term 10", "1 ... rules 25"]);
  expect(outline(2)).toEqual(["0 main 100.5", "1 ... expr 40"]);
});

function report(snapshot: object, ...args: string[]) {
  return new Project({ "s.json": snapshot }).timed(["report", "s.json", ...args]).stdout;
}

test("the format tree has them where no function was timed", () => {
  const text = report({ format: 1, functions: [], tree: [], profile: LINTING }, "--format", "tree");
  expect(text).toMatch(/^heaviest paths.*\nmain +100%.*\n {2}\.\.\. expr +40% +~40.0 ms +parser\/index.js:1\n/);
});

test("a cpuprofile gives each function its time, by its count of samples and by their intervals", () => {
  const { nodes, samples, timeDeltas, startTime, endTime } = JSON.parse(report(SIGNING, "--format", "cpuprofile"));
  const named = (name: string) => nodes.find(({ callFrame }) => callFrame.functionName === name);
  const hash = named("pbkdf2Sync [node]");
  expect(endTime - startTime).toBe(1e6);
  expect((hash.hitCount / samples.length) * 1000).toBe(270);
  expect(samples.filter((id) => id === hash.id).length * timeDeltas[1]).toBe(270_000);
  expect(named("sign")).toMatchObject({ children: [hash.id], callFrame: { url: "src/app.ts", lineNumber: 0 } });
  expect(nodes.flatMap(({ children }) => children).sort()).toEqual(
    nodes
      .slice(1)
      .map(({ id }) => id)
      .sort(),
  );
});

test("with --top, folded stacks keep all the time", () => {
  expect(report(SIGNING, "--format", "folded", "--top", "6").trimEnd().split("\n")).toEqual([
    ...["login 100000", "login;sign 30000", "login;sign;pbkdf2Sync [node] 270000"],
    ...["parse [orm];hydrate [orm] 550000", "(frames left out) 50000"],
  ]);
});
