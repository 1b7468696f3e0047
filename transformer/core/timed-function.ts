import type { Body } from "./body.ts";
import type { Identifiers } from "./identifiers.ts";
import type { Source } from "./outline.ts";
import type { Selected } from "./select.ts";
import type { Spots } from "./spots.ts";

/** A function that is being rewritten, and its file: what each step of the rewrite is given. */
export interface TimedFunction<N> extends Selected<N>, Source<N> {
  /** The name that the file's rows carry. */
  file: string;
  ids: Identifiers;
  body: Body<N>;
  spots: Spots<N>;
}
