// Node takes options from an `--env-file` or a configuration file only if the environment has no `NODE_OPTIONS`. Ours hides them.
import fs from "node:fs";
import { createRequire } from "node:module";
import { parseEnv } from "node:util";
import { holdPreloads } from "../node-patches/held-preloads.ts";
import { replaceMain } from "../node-patches/replaced-main.ts";
import { warn } from "../runtime/api/agent.ts";
import { orUndefined } from "../transformer/core/or-undefined.ts";
import { valuesOf } from "../transformer/hosts/node/flags.ts";
import { PRELOAD_FLAG, withPreload } from "./node-options.ts";

function envFileOptions(): string | undefined {
  const files = valuesOf(process.execArgv, "--env-file", "--env-file-if-exists").filter((file) => fs.existsSync(file));
  const read = (file: string): NodeJS.Dict<string> => parseEnv(fs.readFileSync(file, "utf8")) as NodeJS.Dict<string>;
  return Object.assign({}, ...files.map(read)).NODE_OPTIONS?.trim();
}

/** Node has read the file already, and would not have started with a faulty one. */
function configFileFlags(): string[] {
  if (!process.execArgv.some((each) => /^--experimental-(default-)?config-file(=|$)/.test(each))) return [];
  const file = [...valuesOf(process.execArgv, "--experimental-config-file"), "node.config.json"].find(fs.existsSync);
  const options: Record<string, unknown> =
    (file && orUndefined(() => JSON.parse(fs.readFileSync(file, "utf8").trim()).nodeOptions)) || {};
  return Object.entries(options).flatMap(([name, given]) =>
    [given]
      .flat()
      .map((value) =>
        typeof value === "boolean" ? `--${value ? "" : "no-"}${name}`.replace("no-no-", "") : `--${name}=${value}`,
      ),
  );
}

/** Gives whether the program will run in a new process, which has both. This one then only waits for that. */
export function restartsWithHiddenOptions(): boolean {
  if (process.env.NODE_OPTIONS !== PRELOAD_FLAG) return false;
  const hidden = envFileOptions();
  const flags = configFileFlags().filter((flag) => !process.execArgv.includes(flag));
  if (!hidden && flags.length === 0) return false;
  process.env.NODE_OPTIONS = withPreload(hidden ?? "");
  const has = (flag: RegExp): boolean => process.execArgv.some((each) => flag.test(each));
  // These run the program in child processes.
  if (has(/^--(test|watch|watch-path)(=|$)/)) return false;
  const maySpawn = Reflect.get(process, "permission")?.has("child") ?? true;
  if (!maySpawn || has(/^(-e|-p|-pe|--eval|--print)(=|$)/) || !process.argv[1] || process.argv[1] === "-") {
    warn(
      "options in an --env-file or a configuration file are lost here, as the program cannot be started again. Set NODE_OPTIONS in the environment",
    );
    return false;
  }
  process.execArgv.unshift(...flags);
  holdPreloads();
  replaceMain(() => createRequire(import.meta.url)("./restart.cjs"));
  return true;
}
