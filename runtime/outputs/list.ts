// The output words that are in force in this thread.
import { type Attachment, attach, type Occasion } from "../calls/attach.ts";
import { snapshot } from "../calls/snapshot.ts";
import { callCounts } from "../model/figures.ts";
import { shared } from "../platform/shared.ts";
import { describeError, warn } from "../platform/warn.ts";
import { defaultOutput } from "./default.ts";
import { announceWanted, resolveOutputPath } from "./node/system.ts";
import { parseWords, withImplied } from "./word-list.ts";
import { printFigures, saveFigures, WORDS, type Word, writesFigures } from "./words.ts";

const list = shared<{
  /** The key is the word as it was given, in JSON. In the value, `word` has its path resolved. */
  started: Map<string, { word: Word; stop?(): void }>;
  /** The `callCounts` that were last printed, if a signal was the occasion. */
  printedAtSignal?: string;
}>("output-list", { started: /* @__PURE__ */ new Map() });

function wordsInForce(): Word[] {
  return [...list.started.values()].map(({ word }) => word);
}

/** Files are written on every occasion, and text on all but a flush. */
function writeFigures(occasion: Occasion): void {
  const words = wordsInForce();
  const prints = occasion !== "flush";
  if (!writesFigures({ words: words.filter(({ kind }) => prints || !WORDS[kind].text) })) return;
  const figures = snapshot();
  saveFigures({ words }, figures);
  if (!prints) return;
  // A signal is often followed by an exit, with nothing new to show.
  if (callCounts(figures) !== list.printedAtSignal) printFigures({ words }, figures);
  list.printedAtSignal = occasion === "signal" ? callCounts(figures) : undefined;
}

const figuresWriter = shared<Attachment>("write-figures", { write: writeFigures });

export function dropDefaultOutput(): void {
  defaultOutput.isOn = false;
  announceWanted({ words: wordsInForce() });
}

/** A word that is in both the old list and the new one goes on as it is, so that its file is not emptied. */
function replaceWords(words: Word[]): void {
  const added = new Map(words.map((word) => [JSON.stringify(word), word]));
  for (const [key, { stop }] of list.started) {
    if (added.delete(key)) continue;
    list.started.delete(key);
    stop?.();
  }
  for (const [key, given] of added) {
    try {
      const word = given.path === undefined ? given : { ...given, path: resolveOutputPath(given.path) };
      list.started.set(key, { word, stop: WORDS[word.kind].start?.(word as Required<Word>) });
    } catch (error) {
      warn(`cannot start the output "${given.kind}": ${describeError(error)}`);
    }
  }
  attach(figuresWriter);
  dropDefaultOutput();
}

/** Gives whether the list says `off`, or nothing if it has no good word. With `off`, the earlier words stay in force. */
export function applyOutputList(text: string): { isOff: boolean } | undefined {
  const { words, problems } = parseWords(text);
  for (const problem of problems) warn(problem);
  if (words.length === 0 && problems.length > 0) return undefined;
  const isOff = words.some(({ kind }) => kind === "off");
  if (!isOff) replaceWords(withImplied(words));
  return { isOff };
}
