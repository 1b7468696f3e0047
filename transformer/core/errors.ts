import { lineFinder } from "./lines.ts";

/** Something wrong in a source file, at this offset in its text. */
export interface Problem {
  at: number;
  message: string;
}

export interface LocatedProblem extends Problem {
  /** Both count from 1. */
  line: number;
  column: number;
}

/** A mistake in the user's source or set-up. Its message is complete, so hosts show it without a stack trace. */
export class TimedError extends Error {
  override name = "TimedError";
  readonly problems: LocatedProblem[];
  /** The file does not parse. A host may leave that for the compiler or the engine to report. */
  isSyntaxError = false;
  /** It does not parse, or is nested too deeply. */
  isUnreadable = false;

  constructor(message: string, problems: LocatedProblem[] = []) {
    super(message);
    this.problems = problems;
    this.stack = `${this.name}: ${message}`;
  }
}

/** Follows the message of an unreadable file, where that is only a warning. */
export const UNTIMED = ". The file is built untimed";

export function sourceError(fileName: string, text: string, problems: Problem[]): TimedError {
  const locate = lineFinder(text);
  const located = problems.map((problem) => ({ ...problem, ...locate(problem.at) })).sort((a, b) => a.at - b.at);
  const lines = located.map(({ line, column, message }) => `${fileName}:${line}:${column}: ${message}`);
  return new TimedError(lines.join("\n"), located);
}

/** Parsers and printers recurse, so a deep enough file overflows the stack in any of them. */
export function guardDepth<T>(fileName: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if ((error as Error)?.name !== "RangeError" || !/call stack/i.test((error as Error).message)) throw error;
    const message = "this file is nested too deeply for ts-timed to transform. Leave it out with the `exclude` option";
    throw Object.assign(sourceError(fileName, "", [{ at: 0, message }]), { isUnreadable: true });
  }
}
