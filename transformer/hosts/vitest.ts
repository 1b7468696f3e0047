// Brings the timings of all Vitest workers together, and writes the figures once, in the main process.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Reporter, VitestPluginContext } from "vitest/node";
import { mergeAll } from "../../runtime/api/merge.ts";
import { hasCalls } from "../../runtime/model/figures.ts";
import { resolveOutputPath } from "../../runtime/outputs/node/path.ts";
import { parseWords, withImplied } from "../../runtime/outputs/word-list.ts";
import {
  DEFAULT_WANTED,
  printFigures,
  saveFigures,
  type Wanted,
  WORDS,
  type Word,
} from "../../runtime/outputs/words.ts";
import { warn } from "../../runtime/platform/warn.ts";
import { SETUP_ID, type WorkerTask } from "./vitest-setup.ts";

interface Collector extends Reporter {
  timedFolder: string;
}

/** A worker gets the words that work on single calls. Each worker streams to a file of its own. */
function forWorker({ kind, path: file }: Word): string[] {
  if (kind !== "off" && (!WORDS[kind].start || WORDS[kind].modifies === "when")) return [];
  if (file === undefined) return [kind];
  const isShared = !file.includes("%p") && !file.startsWith("/dev/");
  return [`${kind}:${isShared ? file.replace(/(\.\w+)?$/, ".%p$1") : file}`];
}

function withPathResolved(word: Word): Word {
  return WORDS[word.kind].save ? { ...word, path: resolveOutputPath(word.path as string) } : word;
}

function createCollector(wanted: Wanted): Collector {
  const timedFolder = fs.mkdtempSync(path.join(os.tmpdir(), "ts-timed-"));
  process.once("exit", () => fs.rmSync(timedFolder, { recursive: true, force: true }));
  return {
    timedFolder,
    onTestRunEnd() {
      const files = fs.readdirSync(timedFolder).map((name) => path.join(timedFolder, name));
      const merged = mergeAll(files.map((file) => JSON.parse(fs.readFileSync(file, "utf8"))));
      for (const file of files) fs.rmSync(file); // In watch mode, each run has its own table.
      if (wanted.words.some(({ kind }) => kind === "off")) return;
      saveFigures({ words: wanted.words.map(withPathResolved) }, merged);
      if (hasCalls(merged)) printFigures(wanted, merged);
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
    collector = createCollector(words.length > 0 ? { words: withImplied(words) } : DEFAULT_WANTED);
    reporters.push(collector);
  }
  const task: WorkerTask = {
    folder: collector.timedFolder,
    output: list && ["quiet", ...words.flatMap(forWorker)].join(),
    hasStreams: words.some(({ kind }) => WORDS[kind].start && WORDS[kind].takes?.value === "path"),
  };
  project.provide("ts-timed" as never, task as never);
  project.config.setupFiles = [SETUP_ID, ...setupFiles];
}
