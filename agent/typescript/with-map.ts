import { pathToFileURL } from "node:url";
import { inlineMapComment } from "../../transformer/hosts/source-map.ts";

/** Ends compiled code with its map, which overrides any that the code names. */
export function withMap(code: string, file: string, map: Parameters<typeof inlineMapComment>[0]): string {
  const own = { ...map, sourceRoot: undefined, sources: [pathToFileURL(file).href] };
  return `${code}\n${inlineMapComment(own, String)}`;
}
