// A sink that makes each call an OpenTelemetry span. The user passes the API in, so nothing is imported.
import { followCallers } from "../calls/observe.ts";
import type { Call, EndedCall, Sink } from "../model/types.ts";
import { WHILE_ADDED } from "../outputs/sink.ts";
import { nodeName } from "../text/format.ts";

interface Span {
  setStatus(status: { code: number }): unknown;
  end(): void;
}

/** What is used of `@opentelemetry/api`. */
export interface TracingApi {
  ROOT_CONTEXT?: unknown;
  context: { active(): unknown };
  trace: {
    getTracer(name: string): { startSpan(name: string, options: never, context: never): Span };
    getSpan(context: never): unknown;
    setSpan(context: never, span: never): unknown;
  };
}

/** `SpanStatusCode.ERROR`. */
const ERROR = 2;

interface Started {
  span: Span;
  /** The span that the program had made active when the call began. */
  active: unknown;
  isInRoot: boolean;
}

/**
 * Whether the program has entered `ROOT_CONTEXT`, to begin a new trace. The API gives that same context where none has been
 * entered, so only the store of Node's context manager can tell. With another manager the answer is no.
 */
function hasEnteredRoot({ context, ROOT_CONTEXT }: TracingApi): boolean {
  const manager = Reflect.get(context, "_getContextManager")?.call(context);
  const entered = manager?._asyncLocalStorage?.getStore() ?? manager?._stack?.at(-1);
  return entered !== undefined && entered === ROOT_CONTEXT;
}

function attributesOf({ name, file, line, labels, by, kind }: Call): Record<string, unknown> {
  if (kind) return { "timed.kind": kind };
  const own = { "code.function.name": name, "code.file.path": file, "code.line.number": line };
  return { ...labels, ...own, ...(by !== null && { "timed.by": by }) };
}

/**
 * A sink for `addSink`. A span's parent is its caller's span, unless another has become active since. A sink cannot
 * make its span the active one, so a span that the program starts inside a timed call is a sibling of that call's.
 *
 * A call under `context.with(ROOT_CONTEXT, ...)` begins a new trace. That needs one of Node's context managers, and a
 * caller that is not itself directly in `ROOT_CONTEXT`.
 */
export function spanSink(api: TracingApi): Sink {
  if (typeof api?.trace?.getTracer !== "function" || typeof api.context?.active !== "function") {
    throw new TypeError('ts-timed: spanSink() takes the module "@opentelemetry/api", as in `import * as api from ...`');
  }
  const tracer = api.trace.getTracer("ts-timed");
  const started = new WeakMap<Call, Started>();

  /** With `match`, the nearest callers may have no span. */
  function callerOf(call: Call): Started | undefined {
    let caller = call.parent;
    while (caller && !started.has(caller)) caller = caller.parent;
    return caller && started.get(caller);
  }

  const sink = {
    [WHILE_ADDED]: followCallers,
    start(call: Call): void {
      const current = api.context.active() as never;
      const active = api.trace.getSpan(current);
      const caller = callerOf(call);
      const isInRoot = hasEnteredRoot(api);
      const isUnderCaller = caller && caller.active === active && (caller.isInRoot || !isInRoot);
      const context = isUnderCaller ? api.trace.setSpan(current, caller.span as never) : current;
      const options = { attributes: attributesOf(call) };
      const span = tracer.startSpan(call.kind ? call.name : nodeName(call), options as never, context as never);
      started.set(call, { span, active, isInRoot });
    },
    end(call: EndedCall): void {
      const span = started.get(call)?.span;
      if (call.failed) span?.setStatus({ code: ERROR });
      span?.end();
    },
  };
  return sink;
}
