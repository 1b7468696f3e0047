// A sink that makes each call an OpenTelemetry span. It speaks the API's shapes, and imports nothing of it.
import { followCallers } from "../calls/callers.ts";
import { WHILE_ADDED } from "../calls/sink.ts";
import type { Call, EndedCall, Sink } from "../model/types.ts";
import { formatName } from "../text/format.ts";

interface Span {
  setStatus(status: { code: number }): unknown;
  end(): void;
}

/** What is used of `@opentelemetry/api`. */
export interface TracingApi {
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
}

function attributesOf({ name, file, line, labels, by }: Call): Record<string, unknown> {
  const own = { "code.function.name": name, "code.file.path": file, "code.line.number": line };
  return { ...labels, ...own, ...(by !== null && { "timed.by": by }) };
}

/** For `addSink`. A span's parent is its caller's span, unless another has become active since that began. */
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
      const context = caller && caller.active === active ? api.trace.setSpan(current, caller.span as never) : current;
      const options = { attributes: attributesOf(call) };
      const span = tracer.startSpan(formatName(call.name, null, call.context), options as never, context as never);
      started.set(call, { span, active });
    },
    end(call: EndedCall): void {
      const span = started.get(call)?.span;
      if (call.failed) span?.setStatus({ code: ERROR });
      span?.end();
    },
  };
  return sink;
}
