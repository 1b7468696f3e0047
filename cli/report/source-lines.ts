// Finds the source of a row's lines. A file counts only if the function's lines in it are as they were when it was built.

import fs from "node:fs";
import path from "node:path";
import * as walk from "empathic/walk";
import type { Row } from "../../runtime/model/types.ts";
import type { CodeOf } from "../../runtime/text/listing.ts";
import { cached } from "../../transformer/core/cached.ts";
import { matchingRange, splitLines } from "../../transformer/core/fingerprint.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { readSource } from "../../transformer/hosts/read-source.ts";
import { maskFile } from "../../transformer/text/mask-file.ts";

const MOST_BYTES = 10e6;
const MOST_CHARACTERS = 200;

/** A file's lines. The two lists have the same line at each index. */
interface Text {
  plain: string[];
  masked: string[];
}

function textIn(file: string): Text | undefined {
  const stats = orUndefined(() => fs.statSync(file));
  const text = stats?.isFile() && stats.size <= MOST_BYTES && orUndefined(() => readSource(file));
  const masked = text && maskFile(text, file);
  return masked ? { plain: splitLines(text), masked: splitLines(masked) } : undefined;
}

/** The name of a library's file begins with that of its package, which may be installed or be the folder itself. */
function placesOf(file: string, root: string): string[] {
  const inPackage = file.replace(/^(?:@[^/]+\/)?[^/]+\//, "");
  return [file, `node_modules/${file}`, inPackage].map((each) => path.resolve(root, each));
}

function outdent(lines: string[]): string[] {
  const spaced = lines.map((line) => line.replaceAll("\t", "  "));
  const indent = spaced.reduce((least, line) => Math.min(least, line.length - line.trimStart().length), Infinity);
  return spaced.map((line) => {
    const text = line.slice(indent);
    return text.length > MOST_CHARACTERS
      ? `${text.slice(0, MOST_CHARACTERS).replace(/[\ud800-\udbff]$/, "")}...`
      : text;
  });
}

/**
 * A snapshot does not say what its file names are relative to, so `folders` and all above them are tried. Lines are
 * masked unless they are for a screen: a pipe may lead to a file or to the log of a build.
 */
export function sourceLines(folders: string[], isForScreen: boolean): CodeOf {
  const roots = [...new Set(folders.flatMap((folder) => walk.up(path.resolve(folder))))];
  const candidatesFor = cached((file: string) =>
    [...new Set(roots.flatMap((root) => placesOf(file, root)))].flatMap((place) => textIn(place) ?? []),
  );
  return (row: Row) => {
    const { lines = [], linesOf } = row;
    const { file } = row.source ?? row;
    if (!linesOf?.fingerprint) return undefined;
    for (const { plain, masked } of candidatesFor(file)) {
      const [first, last] = matchingRange(linesOf.fingerprint, masked) ?? [1, 0];
      const text = isForScreen ? plain : masked;
      if (lines.every(({ line }) => line >= first && line <= last))
        return outdent(lines.map(({ line }) => text[line - 1] ?? ""));
    }
    return undefined;
  };
}
