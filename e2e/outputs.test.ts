// The outputs, with the real libraries that read them or share the process's signals.
import { once } from "node:events";
import { beforeAll, expect, inject, test } from "vitest";
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";

const REGISTER = ["--import", "ts-timed/register"];

let project: Project;
beforeAll(() => {
  project = installProject("outputs");
});

test("DevTools' trace engine shows every call, even if each is named after an event of Chrome's", () => {
  project.write({
    "names.mjs": `import { Types } from "@paulirish/trace_engine"; console.log(Object.values(Types.Events.Name).join("\\n"));`,
    "load.mjs": `import fs from "node:fs";
      globalThis.DOMRect = class {};
      const model = (await import("@paulirish/trace_engine")).TraceModel.Model.createWithAllHandlers();
      await model.parse(JSON.parse(fs.readFileSync("trace.json")));
      const threads = [...model.parsedTrace().data.Renderer.processes.values()].flatMap((each) => [...each.threads.values()]);
      console.log(threads.flatMap((thread) => thread.entries).length);`,
  });
  const inNode24 = (file: string) => project.exec(inject("nodes")["24"], [file]);
  const names = inNode24("names.mjs").stdout.trimEnd().split("\n");
  expect(names).toContain("Paint");
  project.write({
    "app.mjs": names.map((name, i) => `/** @timed name="${name}" */ function f${i}() {} f${i}();`).join("\n"),
  });
  expect(project.node([...REGISTER, "app.mjs"], { env: { TIMED: "trace:trace.json" } }).status).toBe(0);
  expect(inNode24("load.mjs")).toMatchObject({ stderr: "", stdout: `${names.length}\n` });
});

test.each([
  ['require("signal-exit-3")', "before"],
  ['require("signal-exit-3")', "after"],
  ['require("signal-exit-4").onExit', "before"],
  ['require("signal-exit-4").onExit', "after"],
])("with signals, %s, loaded %s the runtime, cleans up once and kills", async (onExit, order) => {
  const file = `${onExit.match(/\d/)}-${order}.json`;
  project.write({
    "early.cjs": order === "before" ? `${onExit}(() => {});` : "",
    "server.cjs": `/** @timed */ function cleanUp() { console.log("clean"); }
      require("ts-timed"); ${onExit}(() => { cleanUp(); }); setInterval(() => {}, 1000); console.log("ready");`,
  });
  const child = project.spawn(process.execPath, ["--require", "./early.cjs", ...REGISTER, "server.cjs"], {
    TIMED: `json:${file},signals`,
  });
  let stdout = "";
  child.stdout.on("data", (data) => (stdout += data));
  await once(child.stdout, "data");
  child.kill("SIGTERM");
  expect([...(await once(child, "close")), stdout]).toEqual([null, "SIGTERM", "ready\nclean\n"]);
  expect(callsOf(project.rows(file))).toEqual({ cleanUp: 1 });
});
