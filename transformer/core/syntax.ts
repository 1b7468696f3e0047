// How a front end describes its syntax tree to the core, and what the core answers. `N` is the front end's node.

/** A parameter, or a part of one, without its default value. */
export type Pattern =
  | { kind: "name"; name: string }
  | { kind: "rest"; of: Pattern }
  | { kind: "array"; elements: (Pattern | undefined)[] }
  /** A computed key and a rest element have no `key`. */
  | { kind: "object"; properties: { key: string | undefined; value: Pattern }[] };

interface Named {
  name: string | undefined;
  /** Where the name is, or would be. A tag between the node's start and here belongs to the node. */
  at: number;
  exported?: boolean;
}

export interface FunctionShape<N> extends Named {
  kind: "function";
  form: "declaration" | "expression" | "arrow" | "method" | "constructor" | "get" | "set";
  async: boolean;
  generator: boolean;
  params: Pattern[];
  /** `arguments` in its body will still be its own in the compiler's output. */
  hasArguments: boolean;
  /** The statements after the directives, or an arrow's expression. A signature has neither. */
  statements: readonly N[] | undefined;
  expression: N | undefined;
}

/** Something that gives a name to a value. An assignment's name is its dotted target. */
export interface BindingShape<N> extends Named {
  kind: "binding";
  role: "variable" | "member" | "assignment" | "export";
  value: N | undefined;
  /** What the value is called, if it is a plain identifier. */
  refersTo: string | undefined;
}

export type Shape<N> =
  | FunctionShape<N>
  | BindingShape<N>
  | ({ kind: "class" } & Named)
  | { kind: "object" }
  /** Stands for what it holds: parentheses, `as`, `export`, a statement. `vars` are the names that a `var` declares. */
  | { kind: "group"; inner: readonly N[]; exported?: boolean; vars?: Pattern[] }
  /** `callee` is set when it is a dotted name, or `super`. */
  | { kind: "call"; callee: string | undefined; args: readonly N[] }
  | { kind: "export-list"; locals: string[] }
  | { kind: "return"; value: N | undefined }
  | { kind: "try"; finalizer: N | undefined }
  | { kind: "with" }
  | { kind: "decorator" };

export interface Span {
  start: number;
  end: number;
}

export interface Syntax<N> {
  forEachChild(node: N, visit: (child: N) => void): void;
  /** `undefined` for the many nodes that the core has no use for. */
  describe(node: N): Shape<N> | undefined;
  /** Without comments. Both ends are -1 for a node that another plugin made. */
  span(node: N): Span;
}

/**
 * Code to put round a part of `node`. `before + part + after` is whole statements, on one line.
 * A front end applies edits in the order given, which is from the inside out.
 */
export interface Edit<N> {
  /**
   * - `body`: a function's statements after its directives.
   * - `expression-body`: an arrow's expression. The result is its block.
   * - `return`: a `return`'s value, if it has one. The result replaces the statement.
   * - `statement`: the statement itself, which the result replaces.
   * - `declaration`: a function declaration, as an expression with no name. The result replaces it.
   */
  kind: "body" | "expression-body" | "return" | "statement" | "declaration";
  node: N;
  before: string;
  after: string;
}

export interface Plan<N> {
  edits: Edit<N>[];
  /** Goes first in the file, after any directives. */
  header: string;
  /** Goes last in the file. */
  footer: string;
}

/** Stands for the wrapped part when a front end parses an edit. */
export const HOLE = "$TIMED_HOLE";

/** An edit as the body of a function, so that it parses alone. */
export function asProgram({ before, after }: Edit<unknown>, hasPart: boolean): string {
  return `async function snippet() { ${before}${hasPart ? HOLE : ""}${after} }`;
}
