// The words of `TIMED` and `configure({ output })`. A live thread, a stopped worker, Vitest and `timed run` all go by
// this table.
import { recordTree } from "../calls/observe.ts";
import type { Snapshot } from "../model/types.ts";
import { print, repeat, terminal, threadName } from "../platform/host.ts";
import { startDevtools } from "./devtools.ts";
import { logCalls } from "./log.ts";
import { saveSnapshot, startIo, startNdjson, startSignals, startTrace } from "./node/system.ts";
import { linesText, type Setting, tableText, treeText } from "./text.ts";
import { writeOutputs } from "./write.ts";

export type WordKind = keyof typeof MEANINGS;

export interface Word {
  kind: WordKind;
  /** One of these two is present if the word takes a value. */
  path?: string;
  ms?: number;
}

export interface Meaning {
  /** The value that stands after the word's colon, and an example of it. */
  takes?: { value: "path" | "ms"; example: string };
  /** Starts the word's work in the thread that makes the calls. Gives the function that stops that work. */
  start?(value: { path: string; ms: number }): () => void;
  /** The text that the word prints for a snapshot, if any. */
  text?(snapshot: Snapshot, setting: Setting): string;
  /** Writes a snapshot to the word's path. */
  save?(path: string, snapshot: Snapshot): void;
  /** The word is no output itself. It says when the outputs write, or what they get. */
  modifies?: "when" | "what";
  /** `timed run` ignores the word, since it always records, prints a table and handles signals. */
  isReplacedByRun?: true;
}

/** Texts are printed in this order. */
const MEANINGS = {
  off: { isReplacedByRun: true },
  quiet: {},
  table: { text: tableText, isReplacedByRun: true },
  lines: { text: linesText },
  tree: { start: recordTree, text: treeText },
  io: { start: startIo, modifies: "what" },
  log: { start: () => logCalls((fn) => !fn.descriptor.log) },
  devtools: { start: startDevtools },
  signals: { start: startSignals, modifies: "when", isReplacedByRun: true },
  json: { takes: { value: "path", example: "timings.json" }, save: saveSnapshot },
  ndjson: { takes: { value: "path", example: "timings.ndjson" }, start: ({ path }) => startNdjson(path) },
  trace: { takes: { value: "path", example: "timings.json" }, start: ({ path }) => startTrace(path) },
  interval: {
    takes: { value: "ms", example: "10s" },
    start: ({ ms }) => repeat(() => writeOutputs("interval"), ms),
    modifies: "when",
  },
} satisfies Record<string, Meaning>;

export const WORDS: Record<WordKind, Meaning> = MEANINGS;

/** The words by which a thread's figures are to be written. `isDefault` is true if the user has given none. */
export interface Wanted {
  words: Word[];
  isDefault?: boolean;
}

export const DEFAULT_WANTED: Wanted = { words: [{ kind: "table" }], isDefault: true };

/** Whether any of the words saves or prints a snapshot. Beside other words, `tree` prints only if one of those does. */
export function writesFigures({ words }: Wanted): boolean {
  const kinds = words.map(({ kind }) => kind).filter((kind) => !WORDS[kind].modifies);
  return kinds.some((kind) => WORDS[kind].save || (WORDS[kind].text && (kind !== "tree" || kinds.length === 1)));
}

export function saveFigures({ words }: Wanted, snapshot: Snapshot): void {
  for (const { kind, path } of words) WORDS[kind].save?.(path as string, snapshot);
}

/** `thread` names the thread that the figures are of, if the program has several. */
export function printFigures({ words, isDefault }: Wanted, snapshot: Snapshot, thread = threadName()): void {
  const kinds = new Set<string>(words.filter(({ kind }) => !WORDS[kind].modifies).map(({ kind }) => kind));
  for (const [kind, meaning] of Object.entries(WORDS)) {
    const text = kinds.has(kind) && meaning.text?.(snapshot, { kinds, isDefault, screen: terminal() });
    if (text) print(`${thread ? `\nts-timed, ${thread}:` : ""}\n${text}`);
  }
}
