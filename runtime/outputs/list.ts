// Opens and closes outputs by the words of `TIMED` or `configure({ output })`.
import { addObserver, removeObserver } from "../calls/observed-call.ts";
import { recordTree } from "../calls/tree.ts";
import { repeat } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import { describeError, warn } from "../platform/warn.ts";
import { parseWords, type Word, withImplied } from "../text/words.ts";
import { devtoolsOutput } from "./devtools.ts";
import { logOutput } from "./lines.ts";
import { listingOutput } from "./listing.ts";
import { announceOutputs, openSystemOutput } from "./node/system.ts";
import { defaultOutput, type Output, outputs, removeOutput } from "./output.ts";
import { tableOutput } from "./table.ts";
import { treeTextOutput } from "./tree.ts";
import { writeOutputs } from "./write.ts";

/** For each open word, as JSON, the function that closes it. */
const closers = shared("words", /* @__PURE__ */ new Map<string, () => void>());

function create(word: Word): Output {
  switch (word.kind) {
    case "quiet":
      return {};
    case "log":
      return logOutput();
    case "table":
      return tableOutput();
    case "tree":
      return { close: recordTree() };
    case "tree-text":
      return treeTextOutput();
    case "lines":
    case "pause-lines":
      return listingOutput(word.kind);
    case "devtools":
      return devtoolsOutput();
    case "interval":
      return { close: repeat(() => writeOutputs("interval"), word.ms) };
    default:
      return openSystemOutput(word);
  }
}

function open(word: Word): () => void {
  const output = create(word);
  if (output.observer) addObserver(output.observer);
  outputs.push(output);
  return () => {
    if (output.observer) removeObserver(output.observer);
    removeOutput(output);
    output.close?.();
  };
}

export function dropDefaultOutput(): void {
  defaultOutput.isOn = false;
  announceOutputs();
}

/** An output that is in both lists stays open, so its file is not cut short. */
function replaceOutputs(words: Word[]): void {
  const wanted = new Map(words.map((word) => [JSON.stringify(word), word]));
  for (const [key, close] of closers) {
    if (wanted.delete(key)) continue;
    closers.delete(key);
    close();
  }
  for (const [key, word] of wanted) {
    try {
      closers.set(key, open(word));
    } catch (error) {
      warn(`cannot start the output "${word.kind}": ${describeError(error)}`);
    }
  }
  dropDefaultOutput();
}

/** Gives whether the list says `off`, or nothing if it has no good word. `off` leaves the outputs to what they have. */
export function applyOutputList(list: string): { isOff: boolean } | undefined {
  const { words, problems } = parseWords(list);
  for (const problem of problems) warn(problem);
  if (words.length === 0 && problems.length > 0) return undefined;
  const isOff = words.some(({ kind }) => kind === "off");
  if (!isOff) replaceOutputs(withImplied(words));
  return { isOff };
}
