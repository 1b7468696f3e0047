import type { Snapshot } from "../../model/types.ts";
import { saveFile } from "../../platform/files.ts";
import { snapshot } from "../../record/snapshot.ts";
import type { Output } from "../output.ts";
import { warnUnwritable } from "./path.ts";

export function saveSnapshot(path: string, saved: Snapshot): void {
  try {
    saveFile(path, [`${JSON.stringify(saved)}\n`]);
  } catch (error) {
    warnUnwritable(path, error);
  }
}

export function jsonOutput(path: string): Output {
  return { destination: { path }, write: () => saveSnapshot(path, snapshot()) };
}
