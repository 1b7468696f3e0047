// Node before 22.22.3, 24.11.1 and 25.1 has no sound hook for `require`: `module.registerHooks` is missing, or takes
// `require.cache` from CommonJS files that are imported. Later versions need this patch only beside another compiler.
import Module from "node:module";

const loader = Module as unknown as {
  _extensions: Record<string, unknown>;
  prototype: {
    exports: unknown;
    load(file: string): unknown;
    _compile(text: string, file: string, format?: string): unknown;
  };
};

const firstHandler = loader._extensions[".js"];

export function hasOtherCompiler(): boolean {
  return loader._extensions[".js"] !== firstHandler || ".ts" in loader._extensions;
}

export interface CompileHooks {
  /** Runs before a file is read. What it gives runs before the file's own code, or when loading has failed. */
  beforeRead(file: string): (() => void) | undefined;
  /** Gives the text to run. */
  edit(text: string, file: string, format: string | undefined): string;
  afterRun(file: string, format: string | undefined, exports: unknown): void;
}

export function hookCompiling({ beforeRead, edit, afterRun }: CompileHooks): void {
  const { load, _compile } = loader.prototype;
  const afterRead = new WeakMap<object, (() => void) | undefined>();
  loader.prototype.load = function (file) {
    afterRead.set(this, beforeRead(file));
    try {
      return load.call(this, file);
    } finally {
      afterRead.get(this)?.();
    }
  };
  loader.prototype._compile = function (text, file, format) {
    afterRead.get(this)?.();
    const result = _compile.call(this, edit(text, file, format), file, format);
    afterRun(file, format, this.exports);
    return result;
  };
}
