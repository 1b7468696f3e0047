// Brings the timings of all Vitest workers together, and writes the table and the JSON file once, in the main process.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Reporter, VitestPluginContext } from "vitest/node";
import { mergeAll } from "../../runtime/model/merge.ts";
import { saveSnapshot } from "../../runtime/outputs/node/json.ts";
import { resolveOutputPath } from "../../runtime/outputs/node/path.ts";
import { printTable } from "../../runtime/outputs/table.ts";
import { printTree } from "../../runtime/outputs/tree.ts";
import { warn } from "../../runtime/platform/warn.ts";
import { parseWords, type Word, withImplied } from "../../runtime/text/words.ts";
import { SETUP_ID, type WorkerTask } from "./vitest-setup.ts";

interface Collector extends Reporter {
  timedFolder: string;
}

/** The words about single calls. Each worker streams to a file of its own. */
function forWorker(word: Word): string[] {
  if (["off", "log", "devtools", "tree"].includes(word.kind)) return [word.kind];
  if (word.kind !== "ndjson" && word.kind !== "trace") return [];
  const isShared = !word.path.includes("%p") && !word.path.startsWith("/dev/");
  return [`${word.kind}:${isShared ? word.path.replace(/(\.\w+)?$/, ".%p$1") : word.path}`];
}

function createCollector(words: Word[], isGiven: boolean): Collector {
  const timedFolder = fs.mkdtempSync(path.join(os.tmpdir(), "ts-timed-"));
  process.once("exit", () => fs.rmSync(timedFolder, { recursive: true, force: true }));
  return {
    timedFolder,
    onTestRunEnd() {
      const files = fs.readdirSync(timedFolder).map((name) => path.join(timedFolder, name));
      const merged = mergeAll(files.map((file) => JSON.parse(fs.readFileSync(file, "utf8"))));
      for (const file of files) fs.rmSync(file); // In watch mode, each run has its own table.
      if (words.some(({ kind }) => kind === "off")) return;
      // No other word is acted on here, so `lines`, `interval` and `signals` have no effect under Vitest.
      for (const word of words) {
        if (word.kind === "json") saveSnapshot(resolveOutputPath(word.path, process), merged);
        if (word.kind === "table" && merged.functions.length > 0) printTable(merged, !isGiven);
        if (word.kind === "tree-text" && merged.tree?.length) printTree(merged);
      }
    },
  };
}

/** Called for each project. All share one collector. */
export function collectTimings({ vitest, project }: VitestPluginContext): void {
  const { browser, env, setupFiles } = project.config;
  if (browser.enabled || vitest.mode === "benchmark" || setupFiles.includes(SETUP_ID)) return;
  if (project.config.experimental?.viteModuleRunner === false) {
    warn("nothing is timed with `experimental.viteModuleRunner: false`, since Vitest then runs no plugin");
    return;
  }
  const list = (env?.TIMED ?? process.env.TIMED)?.trim();
  const { words, problems } = parseWords(list ?? "");
  for (const problem of problems) warn(problem);

  const reporters: object[] = vitest.config.reporters;
  let collector = reporters.find((each): each is Collector => "timedFolder" in each);
  if (!collector) {
    collector = createCollector(words.length > 0 ? withImplied(words) : [{ kind: "table" }], words.length > 0);
    reporters.push(collector);
  }
  const task: WorkerTask = {
    folder: collector.timedFolder,
    output: list && ["quiet", ...words.flatMap(forWorker)].join(),
    hasStreams: words.some(({ kind }) => kind === "ndjson" || kind === "trace"),
  };
  project.provide("ts-timed" as never, task as never);
  project.config.setupFiles = [SETUP_ID, ...setupFiles];
}
