// The flag in `NODE_OPTIONS` by which a Node process comes to be timed.
import path from "node:path";
import { realPath } from "../transformer/core/real-path.ts";
import { splitNodeOptions, valuesOf } from "../transformer/hosts/node/flags.ts";
import { ownFile } from "../transformer/hosts/own-package.ts";

const PRELOAD = ownFile("node/preload.cjs");
/** Tools that read `NODE_OPTIONS` and write it again may lose a backslash, and Windows takes `/` as well. */
export const PRELOAD_FLAG: string = `--require "${PRELOAD.replaceAll(path.sep, "/").replace(/["\\]/g, "\\$&")}"`;

export const BARRED: string =
  "a process runs untimed, since Node's permission model keeps it from ts-timed. " +
  "Let it read the ts-timed package, and read and write the temporary folder";

const TAKES_VALUE = /^(-r|--(require|import|(experimental-)?loader|env-file|allow-fs-\w+))$/;

/** What stands between `node` and its script. A word of `command` may be a line for a shell. */
function nodeFlagsIn(command: string[]): string[] {
  const words = command.flatMap((word) => (word.startsWith("-") ? word : word.replace(/['"]/g, "").split(/\s+/)));
  let isAfterNode = false;
  return words.filter((word, index) => {
    const isFlag = word.startsWith("-") || TAKES_VALUE.test(words[index - 1]);
    if (!isFlag) isAfterNode = /(^|[\\/])node(\.exe)?$/.test(word);
    return isFlag && isAfterNode;
  });
}

/** Node ends a process that may not read its preload. */
export function isBarred(nodeOptions: string, command: string[]): boolean {
  const flags = [...splitNodeOptions(nodeOptions), ...nodeFlagsIn(command)];
  if (!flags.some((flag) => /^--(experimental-)?permission$/.test(flag))) return false;
  const allowed = valuesOf(flags, "--allow-fs-read").flatMap((list) => list.split(","));
  return !allowed.some((place) => place === "*" || PRELOAD.startsWith(realPath(place.replace(/\*.*/, ""))));
}

export function withoutPreload(nodeOptions: string): string {
  return nodeOptions.replace(PRELOAD_FLAG, "").trim();
}

/** First, so that the user's own preloads and loaders come after the timing. */
export function withPreload(nodeOptions: string): string {
  return splitNodeOptions(nodeOptions).some((word) => path.resolve(word.replace(/^--require=/, "")) === PRELOAD)
    ? nodeOptions
    : `${PRELOAD_FLAG} ${nodeOptions}`.trim();
}
