import { builtin, node, writeFully } from "../node.ts";
import type { Output } from "../registry.ts";
import { snapshot } from "../snapshot.ts";
import type { Snapshot } from "../types.ts";
import { isDevice, openForWriting, warnUnwritable } from "./path.ts";

function writeFile(path: string, text: string): void {
  const file = openForWriting(path);
  try {
    writeFully(file.fd, text);
  } finally {
    file.close();
  }
}

/** Writes beside the file and renames, so that a reader or a crash never meets half of it. */
function replaceFile(path: string, text: string): void {
  const fs = builtin("fs");
  const target = fs.existsSync(path) ? fs.realpathSync(path) : path;
  const draft = `${target}.${node?.pid}.tmp`;
  try {
    writeFile(draft, text);
    fs.renameSync(draft, target);
  } finally {
    if (fs.existsSync(draft)) fs.unlinkSync(draft);
  }
}

export function saveSnapshot(path: string, saved: Snapshot): void {
  try {
    (isDevice(path) ? writeFile : replaceFile)(path, `${JSON.stringify(saved)}\n`);
  } catch (error) {
    warnUnwritable(path, error);
  }
}

export function jsonOutput(path: string): Output {
  return { destination: path, write: () => saveSnapshot(path, snapshot()) };
}
