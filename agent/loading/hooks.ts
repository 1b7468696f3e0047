// Module hooks that report each step, in the form for `registerHooks` and in the form for the hooks thread.
import type { LoadFnOutput as Loaded, LoadHookContext, ResolveFnOutput as Resolved } from "node:module";
import { fileURLToPath } from "node:url";
import { isCode, type Next, textOf } from "../../transformer/hosts/node/hooks.ts";
import { SCRIPT } from "../../transformer/text/language.ts";
import type { Step } from "./events.ts";
import { withMark } from "./mark.ts";

type Context = { parentURL?: string };

const fileOf = (url: string | undefined): string | undefined =>
  url?.startsWith("file:") ? fileURLToPath(url) : undefined;

export class LoadingHooks {
  private readonly report: (step: Step) => void;
  /** To evaluate the entry file is to run the program, so it gets no mark. */
  private entry: string | undefined;

  constructor(report: (step: Step) => void) {
    this.report = report;
  }

  private found(specifier: string, { parentURL }: Context, resolved: Resolved): Resolved {
    const file = fileOf(resolved.url);
    if (parentURL === undefined) this.entry ??= file;
    if (file) this.report({ step: "found", file, importer: fileOf(parentURL), specifier });
    return resolved;
  }

  private read(url: string, context: LoadHookContext, loaded: Loaded): Loaded {
    const { source, format } = loaded;
    const file = fileOf(url);
    if (!file) return loaded;
    // A loader for another language may ask for its file's text as that of a module.
    const isModule = format?.startsWith("module") === true && SCRIPT.test(file) && isCode(url, context, format);
    const marked = isModule && source && file !== this.entry && withMark(textOf(source), file);
    this.report({ step: "read", file, isMarked: Boolean(marked) });
    return marked ? { ...loaded, source: marked } : loaded;
  }

  readonly resolve = (specifier: string, context: Context, next: Next<Resolved>): Resolved => {
    this.report({ step: "asked", importer: fileOf(context.parentURL) });
    return this.found(specifier, context, next(specifier, context));
  };

  readonly resolveAsync = async (
    specifier: string,
    context: Context,
    next: Next<Promise<Resolved>>,
  ): Promise<Resolved> => {
    this.report({ step: "asked", importer: fileOf(context.parentURL) });
    return this.found(specifier, context, await next(specifier, context));
  };

  readonly load = (url: string, context: LoadHookContext, next: Next<Loaded>): Loaded => {
    this.report({ step: "asked" });
    return this.read(url, context, next(url, context));
  };

  readonly loadAsync = async (url: string, context: LoadHookContext, next: Next<Promise<Loaded>>): Promise<Loaded> => {
    this.report({ step: "asked" });
    return this.read(url, context, await next(url, context));
  };
}
