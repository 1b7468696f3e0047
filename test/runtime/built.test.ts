import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { run } from "../support/programs.ts";
import { CHECKOUT } from "../support/project.ts";

test("code built by 0.1.0 runs on this runtime", () => {
  const code = fs.readFileSync(path.join(CHECKOUT, "fixtures/built/0.1.0.mjs"), "utf8");
  const { rows, printed } = run(code, { options: { enabled: false } });
  expect(rows).toMatchObject([
    { name: "plain", calls: 2, errors: 1, totalMs: 1 },
    { name: "later", totalMs: 2, selfMs: null },
    { name: "steps", totalMs: 3 },
    { name: "waits", totalMs: 4, labels: { team: "a" } },
    { name: "sampled", calls: 2, slow: 1, totalMs: 10 },
    { name: "grouped", by: 1, totalMs: 6 },
    { name: "Box.open", by: 7 },
    { name: "Box.open", by: "(unreadable)" },
  ]);
  expect(printed[0]).toBe("waits took 4000 us");
});
