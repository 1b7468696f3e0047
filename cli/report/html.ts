// One file with the snapshot, and the script in `cli/page/` that draws them.
import { createHash } from "node:crypto";
import fs from "node:fs";
import type { Snapshot } from "../../runtime/model/types.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";
import { jsonList } from "../json.ts";
import { snapshotMembers } from "./json.ts";
import type { View } from "./render.ts";
import type { Column } from "./sort.ts";

export interface PageData extends Snapshot {
  sources: string[];
  column: Column;
  /** How many rows the table shows at first. */
  top: number | null;
  /** For each row, the source of its lines, if that was found. */
  code: (string[] | null)[];
}

const builtFile = (name: string): string => fs.readFileSync(ownFile(name), "utf8");

/** Without a `<`, no name can end the script element that holds the data. */
function inert(json: string): string {
  return json.replaceAll("<", "\\u003c");
}

export function* html(snapshot: Snapshot, { sources, column, top, codeOf }: View): Generator<string> {
  const script = builtFile("page.js").replaceAll("\r\n", "\n"); // The browser hashes it with its line ends changed so.
  const hash = createHash("sha256").update(script).digest("base64");
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>Timings</title>
<style>${builtFile("page.css")}</style>
<main><p>This report is drawn by the script inside it. If you still see this, open the file in a browser that allows scripts.</p></main>
<script type="application/json" id="data">{"sources":${inert(JSON.stringify(sources))},"column":"${column}","top":${JSON.stringify(top ?? null)},`;
  yield '"code":';
  for (const piece of jsonList(snapshot.functions.map((row) => codeOf(row) ?? null))) yield inert(piece);
  yield ",";
  for (const piece of snapshotMembers(snapshot)) yield inert(piece);
  yield `}</script>\n<script>${script}</script>\n</html>\n`;
}
