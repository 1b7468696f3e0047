import path from "node:path";
import { say } from "../failure.ts";
import { NO_TERMINAL, terminalAt } from "../output.ts";
import type { ReportOptions } from "./options.ts";
import type { View } from "./render.ts";
import { sourceLines } from "./source-lines.ts";

/** The source of lines is looked for round the current folder and round `files`. */
export function viewFor({ format, column, top, out, stream }: ReportOptions, sources: string[], files: string[]): View {
  // A page is a file, wherever it is printed.
  const isForScreen = !out && format !== "html" && stream.isTTY;
  const codeOf = sourceLines([".", ...files.map((file) => path.dirname(file))], isForScreen);
  return { column, top, terminal: out ? NO_TERMINAL : terminalAt(stream), sources, codeOf, warn: say };
}
