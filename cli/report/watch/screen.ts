// Where `--watch` draws: over a terminal's whole window, or one frame after another in a pipe or a file.
import { print } from "../../output.ts";

// The alternate screen, with no cursor and no wrapping of long lines.
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l";
const LEAVE = "\x1b[?7h\x1b[?25h\x1b[?1049l";
/** q, Ctrl-C and Ctrl-D. */
const QUIT_KEYS = ["q", "\x03", "\x04"];

export interface Screen {
  /** `Infinity` where frames follow one another. */
  height(): number;
  draw(lines: string[]): Promise<void>;
  close(): void;
}

function log(quit: () => void): Screen {
  process.stdout.once("error", quit);
  return { height: () => Infinity, draw: (lines) => print([`${lines.join("\n")}\n\n`]), close() {} };
}

function fullScreen(quit: () => void): Screen {
  const { stdin, stdout } = process;
  // Raw, so that keys are not echoed into the table, and Ctrl-Z cannot leave the shell on the alternate screen.
  if (stdin.isTTY) {
    stdin.setRawMode(true).on("data", (keys) => QUIT_KEYS.some((key) => keys.includes(key)) && quit());
  }
  stdout.write(ENTER);
  return {
    height: () => stdout.rows || 24,
    // Clearing line by line does not flicker, as clearing the window does.
    draw: (lines) => print([`\x1b[H${lines.map((line) => `\x1b[2K${line}`).join("\n")}\x1b[J`]),
    close() {
      stdout.write(LEAVE);
      if (stdin.isTTY) stdin.setRawMode(false).pause();
    },
  };
}

/** Calls `quit` when the reader has had enough. */
export function openScreen(quit: () => void): Screen {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, quit);
  return process.stdout.isTTY && process.env.TERM !== "dumb" ? fullScreen(quit) : log(quit);
}
