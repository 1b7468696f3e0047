import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { Project } from "../../test/support/project.ts";

function findChromium() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const onPath = folders.flatMap((folder) => ["chromium", "chromium-browser"].map((name) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find((file) => fs.existsSync(file));
  if (!found) throw new Error("Install Chromium, or set CHROMIUM to the path of its program.");
  return found;
}

/** Starts the system's Chromium through the project's playwright-core. It resolves no name, so it stays on loopback. */
export function launchChromium(project: Project) {
  const { chromium } = createRequire(project.path("package.json"))("playwright-core");
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}
