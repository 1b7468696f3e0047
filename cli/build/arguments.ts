import { parseArgs } from "node:util";
import { quote } from "../../transformer/core/suggest.ts";
import { Failure } from "../failure.ts";

export const HELP = `Usage: timed build [-p tsconfig.json]

Compiles as tsc would, with the @timed tags applied, on the project's own TypeScript 5, 6 or 7.
A project with "references" is built with them, as by tsc -b.

  -p, --project PATH   a tsconfig file, or its folder. Default: the nearest tsconfig.json

Compiler options come from the tsconfig. So do the plugin's, which may be left out:

  "plugins": [{ "transform": "ts-timed/transformer", "auto": "exported" }]

TIMED_BUILD=off builds with no timing.
The exit status is that of tsc; or 1 for a bad tag; or 2 for bad usage or a bad plugin option.`;

const OPTIONS = { project: { type: "string", short: "p" }, help: { type: "boolean", short: "h" } } as const;

function adviceFor(option: string): string {
  if (/^(-b|--build)$/.test(option)) return "referenced projects are built without it";
  if (/^(-w|--watch)$/.test(option)) return "`timed build` has no watch mode";
  return "compiler options go in the tsconfig";
}

export function readArguments(args: string[]): { project?: string; help?: boolean } {
  const { values, tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind === "positional") throw new Failure(`unexpected ${quote(token.value)}; name a tsconfig with -p`);
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(OPTIONS, token.name)) {
      throw new Failure(`unknown option ${quote(token.rawName)}; ${adviceFor(token.rawName)}`);
    }
    if (token.name === "project" && !token.value) throw new Failure(`${token.rawName} needs the path of a tsconfig`);
  }
  return values as { project?: string; help?: boolean };
}
