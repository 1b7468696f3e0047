// The string by which a callback is known: a route, an event, a test's title or a command. Any other string beside a
// callback may be a password, so one is quoted only where the call shows it to be a name.
import { cached } from "./cached.ts";
import { calledName, unwrap, valueName } from "./callees.ts";
import { boundNames, type FunctionItem, is, type Source } from "./outline.ts";
import type { CallShape } from "./syntax.ts";

const MAX_QUOTED = 40;
const STRING = /^(["'`])((?:(?!\1)[^\\]|\\.)*)\1$/;

/** `vitest_1` and `import_vitest` are what tsc and esbuild call an imported module. */
const TEST_CALL =
  /^(?:(?:t|Deno|QUnit|\w+_\d|import_\w+)\.)?[fx]?(?:it|test|describe|suite|bench|specify|context)(?:\.(?:only|skip|todo|each|for|concurrent|sequential|serial|parallel|fails|failing|skipIf|runIf|describe|step))*$/;

const EVENT_CALL = /(?:^|\.)(?:on|once|addListener|prependListener|prependOnceListener|addEventListener|addHook)$/;
const EVENT = /^[\w$*]+(?:(?:[ ./-]|::?)[\w$*]+)*$/;

const COMMAND_CALL = /(?:^|\.)(?:command|registerCommand)$|^gulp\.task$/;
/** The words after the first may be arguments. */
const COMMAND = /^\/?[\w$:.-]+(?= |$)/;

/** Caches and HTTP clients have these methods too, so a route also needs a router or a request. */
const ROUTE_CALL = /(?:^|\.)(?:get|post|put|patch|delete|del|head|options|all|use|route|ws)$/;
const ROUTER = /(?:^|[. ])(?:app|\w*App|server|\w*[rR]outer|\w*[rR]outes|express|[fF]astify|Hono|Elysia|polka)$/;
const MAKES_ROUTER = /(?:^|\.)(?:express(?:_\d\.default)?|\w*Router|[fF]astify(?:_\d\.default)?|Hono|Elysia|polka)$/;
const REQUEST = /^_?(?:req|request|ctx|c)$/;
const PATH = /^(?:\/(?!\/)|\*|\$\{)/;
/** In `/:id?` and `/:id?/edit`, the `?` marks an optional part. */
const QUERY = /\?[^/].*|#.*/;

function firstString<N>(source: Source<N>, { args }: CallShape<N>): string | undefined {
  if (args.length === 0) return undefined;
  const { start, end } = source.syntax.span(unwrap(source, args[0]));
  return STRING.exec(source.text.slice(start, Math.min(end, start + 1000)))?.[2].replace(/\s+/g, " ");
}

/** The variables that hold what a web framework has made, as in `const v1 = express.Router()`. */
function routerVariables<N>(source: Source<N>): Set<string | undefined> {
  const { items, byNode } = source.outline;
  const names = items.flatMap((item) => {
    if (!is(item, "binding") || item.shape.value === undefined) return [];
    const value = byNode.get(unwrap(source, item.shape.value));
    return is(value, "call") && MAKES_ROUTER.test(calledName(source, value.shape)) ? item.shape.name : [];
  });
  return new Set(names);
}

/** Gives the subject, in quotes, of a callback and the call that it is passed to. */
export function createSubjectFinder<N>(
  source: Source<N>,
): (callback: FunctionItem<N>, call: CallShape<N>) => string | undefined {
  const routers = cached(() => routerVariables(source));

  function isRouteHandler({ shape }: FunctionItem<N>, { target }: CallShape<N>): boolean {
    // For a chain, `valueName` gives its first call and its last: `app.get.post`.
    const receiver = valueName(source, target).replace(ROUTE_CALL, "").replace(ROUTE_CALL, "");
    const takesRequest = boundNames(shape.params[0]).some((name) => REQUEST.test(name));
    return ROUTER.test(receiver) || takesRequest || routers().has(receiver);
  }

  function nameIn(text: string, callback: FunctionItem<N>, call: CallShape<N>): string | undefined {
    const called = calledName(source, call);
    if (TEST_CALL.test(called)) return text;
    if (EVENT_CALL.test(called)) return EVENT.exec(text)?.[0];
    if (COMMAND_CALL.test(called)) return COMMAND.exec(text)?.[0];
    const isRoute = ROUTE_CALL.test(called) && PATH.test(text) && isRouteHandler(callback, call);
    return isRoute ? text.replace(QUERY, "") : undefined;
  }

  return (callback, call) => {
    const text = firstString(source, call);
    const name = text && nameIn(text, callback, call);
    if (!name) return undefined;
    const characters = [...name];
    return `"${characters.slice(0, MAX_QUOTED).join("")}${characters.length > MAX_QUOTED ? "..." : ""}"`;
  };
}
