// Text to put into a source, and the source map of the result.
import { firstAtOrAfter } from "../core/lines.ts";
import { Mappings } from "./mappings.ts";
import type { TransformResult } from "./result.ts";

export interface Piece {
  text: string;
  /** The offset in the source that it stands for. A piece without one maps to nothing, so coverage leaves it out. */
  origin?: number;
}

interface Gap {
  /** Replaced at each change, since an array that has grown keeps spare room. */
  pieces: readonly Piece[];
  /** Where the pieces that close something end, and those that open something begin. */
  split: number;
  /** How many characters go, from here on. */
  removed: number;
}

const WORD = /\w/;

/** The result and its map, written from start to end. Only `\n` ends a line. */
class Writer {
  code = "";
  readonly mappings = new Mappings();
  readonly source: string;
  readonly lineStarts = [0];
  line = 0;
  column = 0;

  constructor(source: string) {
    this.source = source;
    for (const { index } of source.matchAll(/\n/g)) this.lineStarts.push(index + 1);
  }

  /** Each word and each other character gets a segment, since a stack trace gives the column at which its segment starts. */
  copy(start: number, end: number): void {
    const { source, mappings, lineStarts } = this;
    this.code += source.slice(start, end);
    for (let at = start, isInWord = false; at < end; at++) {
      const isWord = WORD.test(source[at]);
      if (source[at] === "\n") {
        mappings.endLine();
        this.line++;
        this.column = 0;
      } else {
        if (!(isWord && isInWord)) mappings.add(this.column, this.line, at - lineStarts[this.line]);
        this.column++;
      }
      isInWord = isWord;
    }
  }

  insert({ text, origin }: Piece): void {
    if (text === "") return;
    const { mappings, lineStarts } = this;
    if (origin === undefined) {
      // Coverage tools that find no source for a place try the next segment, so that one needs to be empty too.
      mappings.addUnmapped(this.column);
      mappings.addUnmapped(this.column + text.length - 1);
    } else {
      const line = firstAtOrAfter(lineStarts, origin + 1, (start) => start) - 1;
      mappings.add(this.column, line, origin - lineStarts[line]);
    }
    this.code += text;
    this.column += text.length;
  }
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
    gap.pieces = gap.pieces.toSpliced(gap.split, 0, ...pieces);
  }

  /** Adds to the end of what comes before `offset`. */
  close(offset: number, ...pieces: Piece[]): void {
    const gap = this.gapAt(offset);
    gap.pieces = gap.pieces.toSpliced(gap.split, 0, ...pieces);
    gap.split += pieces.length;
  }

  remove(start: number, end: number): void {
    this.gapAt(start).removed = end - start;
  }

  apply(fileName: string): TransformResult {
    const { source } = this;
    const writer = new Writer(source);
    let from = 0;
    for (const offset of Uint32Array.from(this.gaps.keys()).sort()) {
      const { pieces, removed } = this.gapAt(offset);
      writer.copy(from, offset);
      for (const piece of pieces) writer.insert(piece);
      from = offset + removed;
    }
    writer.copy(from, source.length);
    const mappings = writer.mappings.toString();
    return {
      code: writer.code,
      map: { version: 3, sources: [fileName], sourcesContent: [source], names: [], mappings },
    };
  }
}
