// Text to put into a source, and the source map of the result.
import { firstAtOrAfter } from "../core/lines.ts";
import { Mappings } from "./mappings.ts";
import type { TransformResult } from "./result.ts";

interface Piece {
  /** The offset in the source at which it goes. */
  at: number;
  /** With no line break, so that lines keep their numbers. */
  text: string;
  /** The offset in the source that it stands for. A piece without one maps to nothing, so coverage leaves it out. */
  origin?: number;
  /** Where the part of the source that it replaces ends. */
  until?: number;
}

/** At one offset, what closes comes before what opens. In each list, a later piece stands further out. */
export interface Insertions {
  opening: Piece[];
  closing: Piece[];
}

/** By character code. */
const IS_WORD = Array.from({ length: 128 }, (_, code) => /\w/.test(String.fromCharCode(code)));

/** Only `\n` ends a line. */
export function applyInsertions(source: string, fileName: string, { opening, closing }: Insertions): TransformResult {
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)];
  const mappings = new Mappings();
  let code = "";
  let line = 0;
  let column = 0;

  /** Each word and each other character gets a segment, since a stack trace gives the column at which its segment starts. */
  function copy(start: number, end: number): void {
    code += source.slice(start, end);
    for (let at = start, isInWord = false; at < end; at++) {
      const isWord = IS_WORD[source.charCodeAt(at)] === true;
      if (source[at] === "\n") {
        mappings.lines.push([]);
        line++;
        column = 0;
      } else {
        if (!(isWord && isInWord)) mappings.add([column, 0, line, at - lineStarts[line]]);
        column++;
      }
      isInWord = isWord;
    }
  }

  function insert({ text, origin }: Piece): void {
    if (origin === undefined) {
      // Coverage tools that find no source for a place try the next segment, so that one needs to be empty too.
      mappings.add([column]);
      mappings.add([column + text.length - 1]);
    } else {
      const originLine = firstAtOrAfter(lineStarts, origin + 1, (start) => start) - 1;
      mappings.add([column, 0, originLine, origin - lineStarts[originLine]]);
    }
    code += text;
    column += text.length;
  }

  let done = 0;
  for (const piece of closing.concat(opening.toReversed()).sort((a, b) => a.at - b.at)) {
    copy(done, piece.at);
    if (piece.text !== "") insert(piece);
    done = Math.max(done, piece.until ?? piece.at);
  }
  copy(done, source.length);
  return {
    code,
    map: { version: 3, sources: [fileName], sourcesContent: [source], names: [], mappings: `${mappings}` },
  };
}
