import fs from "node:fs";
import { pathToFileURL } from "node:url";
import remapping from "@jridgewell/remapping";
import type { TransformResult } from "../../text/result.ts";
import { inlineMapComment } from "../inline-map.ts";

const MAP_COMMENT = /\/\/# sourceMappingURL=(\S+)\s*$/;

/** Leads on through the map that a compiled file names, if it can be read. */
function throughOwnMap(map: TransformResult["map"], fileUrl: URL): object | undefined {
  const link = MAP_COMMENT.exec(map.sourcesContent[0])?.[1];
  if (!link) return undefined;
  try {
    const url = new URL(link, fileUrl);
    const isInline = url.protocol === "data:";
    const json = isInline ? Buffer.from(link.split(",")[1], "base64").toString() : fs.readFileSync(url, "utf8");
    return remapping({ ...map, sources: [(isInline ? fileUrl : url).href] }, (_, { depth }) =>
      depth === 1 ? json : null,
    );
  } catch {
    return undefined; // Node passes over a broken map too.
  }
}

export function withInlineMap({ code, map }: TransformResult, file: string): string {
  const url = pathToFileURL(file);
  return code + inlineMapComment(throughOwnMap(map, url) ?? { ...map, sources: [url.href] });
}
