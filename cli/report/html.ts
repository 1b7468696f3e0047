// One file with the rows, and the script in `cli/page/` that draws them.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { Row } from "../../runtime/types.ts";
import { jsonList } from "../json.ts";
import type { Column } from "./sort.ts";

export interface PageData {
  /** The names of the snapshot files. */
  sources: string[];
  column: Column;
  functions: Row[];
}

function builtFile(name: string): string {
  const manifest = createRequire(import.meta.url).resolve("ts-timed/package.json");
  return fs.readFileSync(path.join(manifest, "../dist", name), "utf8");
}

/** Without a `<`, no name can end the script element that holds the data. */
function inert(json: string): string {
  return json.replaceAll("<", "\\u003c");
}

export function* html(rows: Row[], { files, column }: { files: string[]; column: Column }): Generator<string> {
  const script = builtFile("page.js").replaceAll("\r\n", "\n"); // The browser hashes it with its line ends changed so.
  const hash = createHash("sha256").update(script).digest("base64");
  const sources = files.map((file) => (file === "-" ? "standard input" : path.basename(file)));
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>Timings</title>
<style>${builtFile("page.css")}</style>
<main><p>This report is drawn by the script inside it. If you still see this, open the file in a browser that allows scripts.</p></main>
<script type="application/json" id="data">{"sources":${inert(JSON.stringify(sources))},"column":"${column}","functions":`;
  for (const piece of jsonList(rows)) yield inert(piece);
  yield `}</script>\n<script>${script}</script>\n</html>\n`;
}
