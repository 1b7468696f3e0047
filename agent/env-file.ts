// Node takes `NODE_OPTIONS` from an `--env-file` only if the environment has none, and ours hides the file's.
import fs from "node:fs";
import { createRequire } from "node:module";
import { parseEnv } from "node:util";
import { holdPreloads } from "../node-patches/held-preloads.ts";
import { replaceMain } from "../node-patches/replaced-main.ts";
import { warn } from "../runtime/api/agent.ts";
import { valuesOf } from "../transformer/hosts/node/flags.ts";
import { PRELOAD_FLAG, withPreload } from "./node-options.ts";

function hiddenOptions(): string | undefined {
  if (process.env.NODE_OPTIONS !== PRELOAD_FLAG) return undefined;
  const files = valuesOf(process.execArgv, "--env-file", "--env-file-if-exists").filter((file) => fs.existsSync(file));
  const read = (file: string): NodeJS.Dict<string> => parseEnv(fs.readFileSync(file, "utf8")) as NodeJS.Dict<string>;
  return Object.assign({}, ...files.map(read)).NODE_OPTIONS?.trim();
}

/** Gives whether the program will run in a new process, which has both. This one then only waits for that. */
export function restartsWithHiddenOptions(): boolean {
  const hidden = hiddenOptions();
  if (!hidden) return false;
  process.env.NODE_OPTIONS = withPreload(hidden);
  const has = (flag: RegExp): boolean => process.execArgv.some((each) => flag.test(each));
  // These run the program in child processes.
  if (has(/^--(test|watch|watch-path)(=|$)/)) return false;
  const maySpawn = Reflect.get(process, "permission")?.has("child") ?? true;
  if (!maySpawn || has(/^(-e|-p|-pe|--eval|--print)(=|$)/) || !process.argv[1] || process.argv[1] === "-") {
    warn(
      "NODE_OPTIONS in an --env-file is lost here, as the program cannot be started again. Set it in the environment",
    );
    return false;
  }
  holdPreloads();
  replaceMain(() => createRequire(import.meta.url)("./restart.cjs"));
  return true;
}
