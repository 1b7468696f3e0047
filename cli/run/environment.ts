// The variables by which every Node process of the program comes to be timed.

import fs from "node:fs";
import path from "node:path";
import { parseEnv } from "node:util";
import { BARRED, isBarred, withPreload } from "../../agent/node-options.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { projectAround } from "../../transformer/core/project.ts";
import { say } from "../failure.ts";
import type { Request } from "./arguments.ts";
import type { Program } from "./program.ts";

/** Package managers that do not lie in a `node_modules` folder, and may lie in the project's. */
const PACKAGE_MANAGERS = ["**/.yarn", "**/.pnp.*", "**/corepack", "**/share/nodejs"];

const DOTENV =
  "the program sees our NODE_OPTIONS, so a library such as dotenv will not apply the one in .env. Set it in the environment";

function projectGlobs(file: string | undefined): string {
  const folders = [process.cwd(), ...(file ? [path.dirname(file)] : [])].map(projectAround);
  // A comma would end the entry, so a wildcard stands for it, and for braces, which would hide a comma.
  return [...new Set(folders)].map((folder) => path.relative("", folder).replace(/[,{}]/g, "?") || ".").join();
}

export function environmentFor(
  { selection, hasProfile, hasIo, afterMs }: Request,
  program: Program,
  folder: string,
): NodeJS.ProcessEnv {
  const { file, command, args, isCompiledByUs } = program;
  const { NODE_OPTIONS = "" } = process.env;
  if (isBarred(NODE_OPTIONS, [command, ...args])) {
    say(BARRED);
    return process.env;
  }
  const inDotenv = orUndefined(
    () => fs.statSync(".env").isFile() && "NODE_OPTIONS" in parseEnv(fs.readFileSync(".env", "utf8")),
  );
  if (inDotenv && !NODE_OPTIONS && !args.some((arg) => arg.startsWith("--env-file"))) say(DOTENV);
  return {
    ...process.env,
    NODE_OPTIONS: withPreload(NODE_OPTIONS),
    TIMED_RUN: folder,
    TIMED_COMPILED: isCompiledByUs ? folder : undefined,
    TIMED_PARENT: undefined,
    TIMED_PROFILE: hasProfile ? undefined : "off",
    TIMED_IO: hasIo ? undefined : "off",
    TIMED_AFTER: afterMs?.toString(),
    TIMED_ROOT: process.cwd(),
    TIMED_AUTO: selection.auto === "none" ? "" : selection.auto,
    TIMED_DEFAULTS: selection.defaults,
    TIMED_INCLUDE: selection.include || projectGlobs(file),
    TIMED_EXCLUDE: [...PACKAGE_MANAGERS, selection.exclude].join(),
  };
}
