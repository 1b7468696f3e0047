// Node's own type stripping, for a project with no compiler.
import fs from "node:fs";
import Module from "node:module";
import remapping from "@jridgewell/remapping";
import convert from "convert-source-map";
import { withoutNodeWarnings } from "../../node-patches/quiet-warnings.ts";
import { timeSource } from "../../transformer/hosts/node/time-file.ts";
import { mapCommentIn } from "../../transformer/hosts/source-map.ts";
import { formatOf } from "./format.ts";
import { INSTALL_ADVICE } from "./installed.ts";
import type { Compiled } from "./store.ts";
import { withMap } from "./with-map.ts";

const inlineMapOf = (code: string): string | undefined => convert.fromSource(mapCommentIn(code))?.toJSON();

function strip(text: string, options: object): string {
  return withoutNodeWarnings(() => Reflect.get(Module, "stripTypeScriptTypes")(text, options));
}

function withoutTypes(text: string, file: string): string {
  try {
    return strip(text, { mode: "strip" });
  } catch (stripError) {
    try {
      const code = strip(text, { mode: "transform", sourceMap: true });
      return withMap(
        code,
        file,
        remapping(
          [code, text].flatMap((each) => inlineMapOf(each) ?? []),
          () => null,
        ) as never,
      );
    } catch {
      // Node 26 has no such mode, and no Node compiles JSX.
      const advice = `If the code is right, it needs a compiler: ${INSTALL_ADVICE}`;
      throw new SyntaxError(`${file}: ${(stripError as Error).message}. ${advice}`);
    }
  }
}

export function stripTypes(file: string, isTimed: boolean): Compiled {
  const text = fs.readFileSync(file, "utf8");
  const format = formatOf(file, withoutTypes(text, file));
  return { format, code: withoutTypes((isTimed && timeSource(file, text, format)) || text, file) };
}
