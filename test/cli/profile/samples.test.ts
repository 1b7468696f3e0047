// From V8's samples, built by hand, to frames.
import { expect, test } from "vitest";
import { readSamples } from "../../../cli/profile/samples.ts";
import { packageOf } from "../../../transformer/core/package-of.ts";
import { mergeProfiles, namedByPath } from "../../support/trees.ts";

/** Takes a stack for each sample, such as `"app:main > node:read > builtIn"`. The samples are 1 ms apart. */
function read(stacks: string[], { keptMs = Infinity, skipped = [], timeDeltas = stacks.map(() => 1000) } = {}) {
  const nodes = [{ id: 1, path: "", callFrame: { functionName: "(root)", url: "" }, children: [] }];
  const samples = stacks.map((stack) => {
    let node = nodes[0];
    for (const step of stack.split(" > ")) {
      const path = `${node.path}/${step}`;
      const [functionName, url = ""] = step.split(":").reverse();
      if (!nodes.some((each) => each.path === path)) {
        node.children.push(nodes.push({ id: nodes.length + 1, path, callFrame: { functionName, url }, children: [] }));
      }
      node = nodes.find((each) => each.path === path);
    }
    return node.id;
  });
  const describe = ({ functionName: name, url }) =>
    url === "loader"
      ? { name, file: "node:internal/modules/cjs/loader", line: 1, package: "node" }
      : { name, file: url, line: 1, package: url === "app" ? null : url || undefined };
  const profile = { nodes, samples, timeDeltas, startTime: 5e6, endTime: 5e6 + stacks.length * 1000 };
  const { frames, pollMs } = readSamples(
    { profile, intervalMs: 1 },
    describe,
    { fromMs: stacks.length - keptMs, toMs: stacks.length },
    skipped,
  );
  const named = namedByPath(mergeProfiles([frames])).filter(({ selfMs }) => selfMs > 0);
  return {
    pollMs,
    times: Object.fromEntries(named.map((frame) => [`${frame.name} [${frame.package}]`, frame.selfMs])),
  };
}

const GC = "(garbage collector)";

test("adds up by path, without idle time, and a built-in takes its caller's package", () => {
  const stacks = ["app:main > sort", "(idle)", "app:main > orm:find > sort", "(idle)", "app:main > sort", "(program)"];
  expect(read(stacks)).toEqual({
    pollMs: 2,
    times: { "main > sort [null]": 2, "main > find > sort [orm]": 1, "(program) [node]": 1 },
  });
});

test("a collection counts for no function", () => {
  expect(read(["app:a > app:b", GC, GC, "app:a > app:b"]).times).toEqual({ "a > b [null]": 2, [`${GC} [(gc)]`]: 2 });
});

test("a sample that comes early after a shielded wait stands for a whole interval", () => {
  expect(read(["(idle)", "app:a", "app:a"], { timeDeltas: [1750, 250, 1000] })).toEqual({
    pollMs: 1,
    times: { "a [null]": 2 },
  });
});

test("a sleep in Atomics.wait is no work", () => {
  expect(read(["app:a > ts-timed:sleepInAtomicsWait", "app:a"]).times).toEqual({ "a [null]": 1 });
});

test("our frames are one frame under their caller, and let the program's code through", () => {
  const stacks = [
    "app:f > ts-timed:enter > ts-timed:begin > node:now",
    "app:f > node:promiseInitHook > node:lookup",
    "app:f > ts-timed:measure > app:g > node:now",
    "app:f > ts-timed:hook > loader:load > compile",
    "app:f > node:execSync > ts-timed:hook > spawn",
  ];
  expect(read(stacks).times).toEqual({
    "f > (timing) [ts-timed]": 2,
    "f > g > now [node]": 1,
    "f > load > compile [node]": 1,
    "f > execSync > spawn [node]": 1,
  });
});

test("work that is in no row is under no function, with its collections", () => {
  const own = "app:f > ts-timed:hook > ts-timed:offTheClock > loader:load > parser:parse";
  expect(read([own, GC, own, "app:f"]).times).toEqual({ "(instrumenting and reporting) [ts-timed]": 3, "f [null]": 1 });
});

test("leaves out what lies before the kept time, also part of a sample", () => {
  expect(read(["app:a", "(idle)", "app:b", "app:c"], { keptMs: 1.5 })).toEqual({
    pollMs: 0,
    times: { "b [null]": 0.5, "c [null]": 1 },
  });
});

test("a profile that began after the kept time did has only its own", () => {
  expect(read(["app:a", "(idle)"], { keptMs: 9000 })).toEqual({ pollMs: 1, times: { "a [null]": 1 } });
});

test("leaves out the work, and not the idle time, of periods in which recording was off", () => {
  const skipped = [
    { fromMs: 1.5, toMs: 3.5 },
    { fromMs: 4.5, toMs: Infinity },
  ];
  expect(read(["app:a", "app:b", "(idle)", "app:c", "app:d"], { skipped })).toEqual({
    pollMs: 1,
    times: { "a [null]": 1, "c [null]": 1 },
  });
});

test("samples that are out of order give no negative time, and add none", () => {
  const { times } = read(["app:a", "app:b", "app:c"], { timeDeltas: [2000, -500, 1500] });
  expect(times).toEqual({ "a [null]": 2, "c [null]": 1 });
});

test.each([
  ["src/node_modules.ts", null],
  ["../lib/index.js", null],
  ["node_modules/pg/lib/client.js", "pg"],
  ["../../node_modules/@nestjs/core/router.js", "@nestjs/core"],
  ["node_modules/a/node_modules/b/index.js", "b"],
  ["node_modules/.pnpm/pg@8.1.0/node_modules/pg/index.js", "pg"],
  [".yarn/cache/pg-npm-8.zip/node_modules/pg/index.js", "pg"],
  [".yarn/releases/yarn-4.cjs", "yarn"],
  [".pnp.cjs", "yarn"],
  ["../../usr/share/nodejs/npm/lib/cli.js", "npm"],
])("%s is of the package %s", (file, name) => {
  expect(packageOf(file)).toBe(name);
});
