import remapping from "@jridgewell/remapping";
import convert from "convert-source-map";
import { mapCommentIn } from "../../transformer/hosts/source-map.ts";
import type { TransformResult } from "../../transformer/text/result.ts";

/** Keeps the paths that the compiler chose, which follow `sourceRoot` and `mapRoot`. */
function compose(json: string, timing: TransformResult["map"]): string {
  const compiled = JSON.parse(json);
  const { mappings, names } = remapping([compiled, timing], () => null);
  const sourcesContent = compiled.sourcesContent && timing.sourcesContent;
  return JSON.stringify({ ...compiled, names, mappings, sourcesContent });
}

/** Takes an output that was compiled from timed text, and makes any source map in it lead to the original. */
export function traceToOriginal(file: string, text: string, timing: TransformResult["map"]): string {
  if (file.endsWith(".map")) return compose(text, timing);
  const comment = mapCommentIn(text);
  const inline = convert.fromSource(comment);
  return inline ? text.replace(comment, convert.fromJSON(compose(inline.toJSON(), timing)).toComment()) : text;
}
