// One file with the snapshot, and the script in `cli/page/` that draws them.
import { createHash } from "node:crypto";
import fs from "node:fs";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";
import { jsonPieces } from "../json.ts";
import type { View } from "./render.ts";
import type { Column } from "./sort.ts";

export interface PageRow extends Row {
  /** The source of its lines, if that was found. */
  code?: string[];
}

export interface PageData extends Snapshot {
  functions: PageRow[];
  sources: string[];
  column: Column;
  /** How many rows the table shows at first. */
  top?: number;
}

const builtFile = (name: string): string => fs.readFileSync(ownFile(name), "utf8");

export function* html(snapshot: Snapshot, { sources, column, top, codeOf }: View): Generator<string> {
  const script = builtFile("page.js").replaceAll("\r\n", "\n"); // The browser hashes it with its line ends changed so.
  const hash = createHash("sha256").update(script).digest("base64");
  const functions = snapshot.functions.map((row) => ({ ...row, code: codeOf(row) }));
  const data: PageData = { ...snapshot, functions, sources, column, top };
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>Timings</title>
<style>${builtFile("page.css")}</style>
<main><p>This report is drawn by the script inside it. If you still see this, open the file in a browser that allows scripts.</p></main>
<script type="application/json" id="data">`;
  // Without a `<`, no name can end the script element that holds the data.
  for (const piece of jsonPieces(data)) yield piece.replaceAll("<", "\\u003c");
  yield `</script>\n<script>${script}</script>\n</html>\n`;
}
