import os from "node:os";
import path from "node:path";

/** Keeps Nodes and npm installs from one run to the next. It may be deleted between runs. */
export const CACHE = path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"), "ts-timed-e2e");
