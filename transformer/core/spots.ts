// The places in one function that have figures of their own. Built code names each by its index.
import type { Spot } from "../../runtime/model/types.ts";
import { valueName } from "./callees.ts";
import type { Origin } from "./origins.ts";
import type { Source } from "./outline.ts";

export class Spots<N> {
  readonly all: Spot[] = [];
  readonly indexes = new Map<string, number>();
  readonly source: Source<N>;
  readonly origin: Origin;

  constructor(source: Source<N>, origin: Origin) {
    this.source = source;
    this.origin = origin;
  }

  lineOf(node: N): number {
    return this.origin.lineAt(this.source.syntax.span(node).start);
  }

  add(key: string, spot: Spot): number {
    const index = this.indexes.get(key) ?? this.all.push(spot) - 1;
    this.indexes.set(key, index);
    return index;
  }

  /** The statements of a line share a spot, and so do its loops. The first spot is kept apart, so that it counts calls. */
  code(kind: NonNullable<Spot[2]>, line: number, text: string): number {
    return this.add(this.all.length === 0 ? "first" : `${line}:${kind}`, [line, text, kind]);
  }

  /** `keyword` stands for a value with no name. A `yield` always has it, since it waits for its reader. */
  pause(node: N, keyword: string, value?: N): number {
    const name =
      value === undefined
        ? ""
        : (this.origin.valueNameAt(this.source.syntax.span(value).start) ?? valueName(this.source, value));
    const text = keyword.startsWith("yield") ? `${keyword} ${name}`.trim() : name || keyword;
    return this.add(`${this.lineOf(node)} ${text}`, [this.lineOf(node), text]);
  }
}
