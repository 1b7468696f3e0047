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
  hasParameterProperties: boolean;
  /** `arguments` in its body will still be its own in the compiler's output. */
  hasArguments: boolean;
  /** A method's key, which is evaluated outside it. */
  key: N | undefined;
  body: N | undefined;
  /** The statements after the directives, or an arrow's expression. A signature has neither. */
  statements: readonly N[] | undefined;
  expression: N | undefined;
}

/** Something that gives a name to a value. An assignment's name is its dotted target. */
export interface BindingShape<N> extends Named {
  kind: "binding";
  role: "variable" | "member" | "assignment" | "export";
  value: N | undefined;
}

export function binding<N>(role: BindingShape<N>["role"], named: Named, value: N | null | undefined): BindingShape<N> {
  return { kind: "binding", role, ...named, value: value ?? undefined };
}

export interface CallShape<N> {
  kind: "call";
  form: "call" | "new" | "template";
  /** What is called. */
  target: N;
  /** Set when a plain call's target is a dotted name, or `super`. */
  callee?: string;
  args: readonly N[];
}

/** Stands for what it holds: parentheses, `as`, `export`, a statement. */
export interface GroupShape<N> {
  kind: "group";
  inner: readonly N[];
  exported?: boolean;
  /** What a `var` declares. */
  vars?: Pattern[];
  /** What a `let`, `const`, `using` or `enum` declares. */
  lexicals?: Pattern[];
  using?: "sync" | "async";
}

export interface PauseShape<N> {
  kind: "pause";
  operand: N | undefined;
  keyword: "await" | "yield" | "yield*";
}

/** `for…of`, or with `awaits`, `for await`. */
export interface LoopShape<N> {
  kind: "loop";
  awaits: boolean;
  binding: N;
  operand: N;
  body: N;
}

/** A block with a `using` or `await using` among its statements. Directives are left out. */
export interface ScopeShape<N> {
  kind: "scope";
  statements: readonly N[];
}

export type Shape<N> =
  | FunctionShape<N>
  | BindingShape<N>
  | ({ kind: "class" } & Named)
  | { kind: "object" }
  | GroupShape<N>
  | PauseShape<N>
  | LoopShape<N>
  | ScopeShape<N>
  | { kind: "label"; body: N }
  | CallShape<N>
  /** In JSX. */
  | { kind: "attribute"; attribute: string }
  | { kind: "export-list"; locals: string[] }
  | { kind: "return"; value: N | undefined }
  | { kind: "try"; caught: N | undefined; handler: N | undefined; finalizer: N | undefined }
  | { kind: "throw" }
  | { kind: "with" }
  | { kind: "decorator" };

export interface StatementShape<N> {
  /** `inert` does nothing where it stands, as a function or a type that is declared. `iterates` is a `for…of`. */
  role: "plain" | "loops" | "iterates" | "label" | "block" | "inert";
  /** The statements of a block, or of each `case`. */
  lists?: readonly (readonly N[])[];
  /** The statements in it that stand alone: branches, a loop's or a label's body, and the blocks of a `try`. */
  alone?: readonly (N | null | undefined)[];
}

export interface Span {
  start: number;
  end: number;
}

export interface Syntax<N> {
  forEachChild(node: N, visit: (child: N) => void): void;
  /** `undefined` for the many nodes that the core has no use for. */
  describe(node: N): Shape<N> | undefined;
  /** Asked only for the statements of a function with the option `lines`. */
  statement(node: N): StatementShape<N>;
  /**
   * The expressions of which one gives this one's value, as in `a ?? b`. The list is empty for a value that has no `then`:
   * a primitive, an array, JSX, or an object literal whose keys are names and none of `THEN_KEYS`.
   * `undefined` for any other expression.
   */
  alternatives(node: N): N[] | undefined;
  /** The last step of a dotted path: a name, or a property of `object`. `(0, a.b)` counts as `a.b`. */
  access(node: N): { key: string; object?: N } | undefined;
  /** The directives of a file or of a function's body, without their quotes. */
  directives(node: N): string[];
  /** Without comments. Both ends are -1 for a node that another plugin made. */
  span(node: N): Span;
}

/**
 * Code to put round a part of `node`. `before + part + after` is whole statements or an expression, on one line.
 * The edits of one node come from the inside out.
 */
export interface Edit<N> {
  /**
   * - `body`: the statements of a function or block, after its directives and from the index `from`.
   *   For an arrow with no block, the part is its expression, and the result becomes its block.
   * - `expression`: the expression itself, which the result replaces.
   * - `return`: a `return`'s value, if it has one. The result replaces the statement.
   * - `statement`: the statement itself, which the result replaces.
   * - `prefix`: none. `before` is one statement, which goes before `node` in its list, and is not counted by `from`.
   * - `declaration`: a function declaration, as an expression with no name. The result replaces it.
   */
  kind: "body" | "expression" | "return" | "statement" | "prefix" | "declaration";
  node: N;
  before: string;
  after: string;
  from?: number;
}

export interface Plan<N> {
  edits: Edit<N>[];
  /** Goes first in the file, after any directives. */
  header: string;
  /** Goes last in the file. */
  footer: string;
}

/** The keys by which an object literal can get a `then`. */
export const THEN_KEYS: string[] = ["then", "__proto__"];

/** A comment that tells a bundler or a coverage tool about the code right after it. */
export const ANNOTATION = /[@#]__[A-Z_]+__|\b(istanbul|[cv]8|node:coverage) ignore (next|if|else)\b/;

/** Stands for the wrapped part when a front end parses an edit. */
export const HOLE = "$TIMED_HOLE";

/** An edit as the body of a function, so that it parses alone. */
export function asProgram({ before, after }: Edit<unknown>, hasPart: boolean): string {
  return `async function snippet() { ${before}${hasPart ? HOLE : ""}${after} }`;
}
