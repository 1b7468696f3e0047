// Finds the source of a row's lines. A file counts only if the function's lines in it are as they were when it was built.
import fs from "node:fs";
import path from "node:path";
import type { Row } from "../../runtime/model/types.ts";
import type { CodeOf } from "../../runtime/text/listing.ts";
import { matchingRange, splitLines } from "../../transformer/core/fingerprint.ts";
import { readSource } from "../../transformer/hosts/read-source.ts";

const MOST_BYTES = 20e6;
const MOST_CHARACTERS = 200;

function linesIn(file: string): string[] | undefined {
  try {
    const stats = fs.statSync(file);
    return stats.isFile() && stats.size <= MOST_BYTES ? splitLines(readSource(file)) : undefined;
  } catch {
    return undefined;
  }
}

function withParents(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...withParents(parent)];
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

/** A snapshot does not say what its file names are relative to, so `folders` and all above them are tried. */
export function sourceLines(folders: string[]): CodeOf {
  const roots = [...new Set(folders.flatMap((folder) => withParents(path.resolve(folder))))];
  const candidates = new Map<string, string[][]>();
  return (row: Row) => {
    const { lines = [], linesOf } = row;
    const { file } = row.source ?? row;
    if (!linesOf?.fingerprint) return undefined;
    if (!candidates.has(file)) {
      const places = new Set(roots.map((root) => path.resolve(root, file)));
      candidates.set(
        file,
        [...places].map(linesIn).filter((each) => each !== undefined),
      );
    }
    for (const text of candidates.get(file) ?? []) {
      const [first, last] = matchingRange(linesOf.fingerprint, text) ?? [1, 0];
      if (lines.every(({ line }) => line >= first && line <= last))
        return outdent(lines.map(({ line }) => text[line - 1] ?? ""));
    }
    return undefined;
  };
}
