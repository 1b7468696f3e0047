import { setUpChanged } from "../observe.ts";
import { type Output, registry } from "../registry.ts";
import { describeError, warn } from "../warn.ts";
import { devtoolsOutput } from "./devtools.ts";
import { openSystemOutput, startTimer } from "./system.ts";
import { tableOutput } from "./table.ts";
import { parseWords, type Word } from "./words.ts";
import { writeOutputs } from "./write.ts";

function open(word: Word): Output {
  switch (word.kind) {
    case "off":
    case "quiet":
    case "log":
      return {};
    case "table":
      return tableOutput();
    case "devtools":
      return devtoolsOutput();
    case "interval":
      return { close: startTimer(() => writeOutputs("interval"), word.ms) };
    default:
      return openSystemOutput(word);
  }
}

/** Replaces the outputs with those of `list`. One that is in both lists stays open, so its file is not cut short. */
export function applyOutput(list: string): void {
  const { words, problems } = parseWords(list);
  for (const problem of problems) warn(problem);
  if (words.length === 0 && problems.length > 0) return;
  registry.off = words.some(({ kind }) => kind === "off");
  registry.logAll = words.some(({ kind }) => kind === "log");
  registry.usesDefault = false;
  // Alone, these two say when to write but not what.
  if (words.length > 0 && words.every(({ kind }) => kind === "interval" || kind === "signals"))
    words.push({ kind: "table" });

  const wanted = new Map(registry.off ? [] : words.map((word) => [JSON.stringify(word), word]));
  const kept: Output[] = [];
  for (const output of registry.outputs) {
    if (wanted.delete(output.word ?? "")) kept.push(output);
    else output.close?.();
  }
  for (const [key, word] of wanted) {
    try {
      kept.push({ ...open(word), word: key });
    } catch (error) {
      warn(`cannot start the output "${word.kind}": ${describeError(error)}`);
    }
  }
  registry.outputs = kept;
  setUpChanged();
}
