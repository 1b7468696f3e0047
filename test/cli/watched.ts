import fs from "node:fs";
import type { Row } from "../../runtime/model/types.ts";
import type { Project } from "../support/project.ts";

/** Replaces a snapshot as the runtime does, and dates it, since `--watch` takes an interval's length from that. */
export function writeAt(project: Project, file: string, second: number, functions: Row[], rest = {}) {
  project.write({ [`${file}.tmp`]: { format: 1, functions, ...rest } });
  fs.utimesSync(project.path(`${file}.tmp`), 1e9 + second, 1e9 + second);
  fs.renameSync(project.path(`${file}.tmp`), project.path(file));
}
