import { getSystemErrorMap } from "node:util";
import { printable } from "../runtime/text/format.ts";

/** Bad usage or unreadable input. The command prints the message alone, and exits with status 2. */
export class Failure extends Error {}

/** An error's cause in words, such as "no such file or directory", without the system call and its path. */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

export function say(text: string): void {
  console.error(`timed: ${printable(text)}`);
}
