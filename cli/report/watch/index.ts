// `timed report --watch`
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Failure } from "../../failure.ts";
import { terminalAt } from "../../output.ts";
import type { ReportOptions } from "../options.ts";
import { type Followed, follow } from "./follow.ts";
import { frame, quietSeconds } from "./frame.ts";
import { openScreen } from "./screen.ts";

const POLL_MS = 200;

function isStream(place: string): boolean {
  if (place === "-") return true;
  const stats = fs.existsSync(place) && fs.statSync(place);
  return stats && !stats.isFile() && !stats.isDirectory();
}

export async function watch(places: string[], { format, column, top, out }: ReportOptions): Promise<number> {
  if (out || format !== "table")
    throw new Failure("--watch draws a table of its own, so it takes no --out or --format");
  const stream = places.find(isStream);
  if (stream) throw new Failure(`${stream}: --watch needs a file or a folder, which it can read again`);

  let running = true;
  const screen = openScreen(() => {
    running = false;
  });
  try {
    let files = new Map<string, Followed>();
    let drawn: string | undefined;
    while (running) {
      files = await follow(places, files);
      const followed = [...files.values()];
      const terminal = terminalAt();
      const height = screen.height();
      // Only a frame that is drawn over the last counts the seconds. In a log, each would be a frame more.
      const quiet = height === Infinity ? 0 : quietSeconds(followed, performance.now());
      const state = JSON.stringify([followed.map((file) => file.stamp), terminal, height, quiet]);
      if (state !== drawn) await screen.draw(frame(followed, { places, column, top, terminal, height, quiet }));
      drawn = state;
      await sleep(POLL_MS);
    }
  } finally {
    screen.close();
  }
  return 0;
}
