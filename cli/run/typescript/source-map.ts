import { pathToFileURL } from "node:url";
import remapping from "@jridgewell/remapping";
import { inlineMapComment } from "../../../transformer/hosts/source-map.ts";

const MAP_COMMENT = /\n\/\/# source(MappingURL|URL)=.*/g;

/** Ends compiled code with its map. `timing` is the map of timed text, if that is what was compiled. */
export function withMap(code: string, file: string, map: string, timing?: string): string {
  const own = { ...JSON.parse(map), sourceRoot: undefined, sources: [pathToFileURL(file).href] };
  const whole = timing ? { ...remapping([own, timing], () => null), sources: own.sources } : own;
  return `${code.replace(MAP_COMMENT, "")}\n${inlineMapComment(whole, String)}`;
}
