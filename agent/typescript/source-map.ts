import { pathToFileURL } from "node:url";
import remapping from "@jridgewell/remapping";
import { inlineMapComment } from "../../transformer/hosts/source-map.ts";

/** Ends compiled code with its map, which overrides earlier ones. `timing` is the map of timed text, if any. */
export function withMap(code: string, file: string, map: string, timing?: string): string {
  const own = { ...JSON.parse(map), sourceRoot: undefined, sources: [pathToFileURL(file).href] };
  const whole = timing ? { ...remapping([own, timing], () => null), sources: own.sources } : own;
  return `${code}\n${inlineMapComment(whole, String)}`;
}
