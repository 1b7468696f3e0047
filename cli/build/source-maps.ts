import remapping from "@jridgewell/remapping";
import type { TransformResult } from "../../transformer/text/result.ts";

const INLINE_MAP = /(?<=\/\/# sourceMappingURL=data:application\/json;base64,)[\w+/=]+(?=\s*$)/;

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
  return text.replace(INLINE_MAP, (encoded) =>
    Buffer.from(compose(Buffer.from(encoded, "base64").toString(), timing)).toString("base64"),
  );
}
