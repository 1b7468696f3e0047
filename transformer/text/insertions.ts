// Text to put into a source, and the source map of the result.
import MagicString, { SourceMap, type SourceMapSegment } from "magic-string";
import { firstAtOrAfter } from "../core/lines.ts";
import type { TransformResult } from "./result.ts";

export interface Piece {
  text: string;
  /** The offset in the source that it stands for. A piece without one maps to nothing, so coverage leaves it out. */
  origin?: number;
}

interface Gap {
  pieces: Piece[];
  /** Where the pieces that close something end, and those that open something begin. */
  split: number;
  /** How many characters go, from here on. */
  removed: number;
}

/** What is added later stands further out. No piece holds a line break, so lines keep their numbers. */
export class Insertions {
  readonly gaps = new Map<number, Gap>();
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }

  gapAt(offset: number): Gap {
    const gap = this.gaps.get(offset) ?? { pieces: [], split: 0, removed: 0 };
    this.gaps.set(offset, gap);
    return gap;
  }

  /** Adds to the start of what follows `offset`. */
  open(offset: number, ...pieces: Piece[]): void {
    const gap = this.gapAt(offset);
    gap.pieces.splice(gap.split, 0, ...pieces);
  }

  /** Adds to the end of what comes before `offset`. */
  close(offset: number, ...pieces: Piece[]): void {
    const gap = this.gapAt(offset);
    gap.pieces.splice(gap.split, 0, ...pieces);
    gap.split += pieces.length;
  }

  remove(start: number, end: number): void {
    this.gapAt(start).removed = end - start;
  }

  /** The segments of the pieces, by line. */
  segments(gaps: [number, Gap][]): Map<number, SourceMapSegment[]> {
    // Lines as magic-string counts them.
    const starts = [0, ...[...this.source.matchAll(/\n/g)].map(({ index }) => index + 1)];
    const locate = (offset: number): [line: number, column: number] => {
      const line = firstAtOrAfter(starts, offset + 1, (start) => start) - 1;
      return [line, offset - starts[line]];
    };
    const byLine = new Map<number, SourceMapSegment[]>();
    let shift = 0;
    for (const [offset, { pieces, removed }] of gaps) {
      const [line, column] = locate(offset);
      if (!byLine.has(line)) shift = 0;
      const segments = byLine.get(line) ?? [];
      byLine.set(line, segments);
      for (const { text, origin } of pieces.filter((piece) => piece.text !== "")) {
        if (origin !== undefined) segments.push([column + shift, 0, ...locate(origin)]);
        // Coverage tools that find no source for a place try the next segment, so that one needs to be empty too.
        else segments.push([column + shift], [column + shift + text.length - 1]);
        shift += text.length;
      }
      shift -= removed;
    }
    return byLine;
  }

  apply(fileName: string): TransformResult {
    const code = new MagicString(this.source);
    const gaps = [...this.gaps].sort(([a], [b]) => a - b);
    for (const [offset, { pieces, removed }] of gaps) {
      if (removed > 0) code.remove(offset, offset + removed);
      code.appendLeft(offset, pieces.map(({ text }) => text).join(""));
    }
    const map = code.generateDecodedMap({ hires: "boundary" });
    for (const [line, segments] of this.segments(gaps)) {
      map.mappings[line] = (map.mappings[line] ?? []).concat(segments).sort((a, b) => a[0] - b[0]);
    }
    const { mappings } = new SourceMap(map);
    return {
      code: code.toString(),
      map: { version: 3, sources: [fileName], sourcesContent: [this.source], names: [], mappings },
    };
  }
}
