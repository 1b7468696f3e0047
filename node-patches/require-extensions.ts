// Node 20 to 26. `require` learns of an extension only from the deprecated `require.extensions`, and CommonJS that comes
// from a module hook gets a `require` with no cache.
import Module from "node:module";

interface Loading {
  id: string;
  exports: unknown;
  parent?: unknown;
  _compile(code: string, file: string, format: string): void;
}

const loader = Module as unknown as {
  _extensions: Record<string, (module: Loading, file: string) => void>;
  _resolveFilename(request: string, parent: undefined): string;
};

export interface ExtensionHooks {
  /** Gives nothing for a file that Node is to load as JavaScript. */
  compile(file: string, isMain: boolean): { code: string; format: string } | undefined;
  afterJavaScript(file: string, exports: unknown): void;
}

/** With an `--import` flag, Node imports the entry file, and does not learn from a hook that the file is CommonJS. */
function markIfMain(module: Loading, file: string): void {
  if (process.mainModule || module.parent || loader._resolveFilename(process.argv[1], undefined) !== file) return;
  Object.assign(process, { mainModule: Object.assign(module, { id: "." }) });
}

export function hookExtensions(extensions: string[], { compile, afterJavaScript }: ExtensionHooks): void {
  const loadScript = loader._extensions[".js"];
  for (const extension of extensions) {
    loader._extensions[extension] = (module, file) => {
      const compiled = compile(file, module.id === ".");
      if (!compiled) {
        loadScript(module, file);
        afterJavaScript(file, module.exports);
        return;
      }
      if (compiled.format === "commonjs" && process.argv[1]) markIfMain(module, file);
      module._compile(compiled.code, file, compiled.format);
    };
  }
}
