// What `timed run` gives Node for a TypeScript file, in a project without tsx. Like tsx, it comes after
// `ts-timed/register`, and so gets each file's timed text.
import fs from "node:fs";
import Module from "node:module";
import path from "node:path";
import { hasSoundSyncHooks } from "../../../transformer/hosts/node/commonjs.ts";
import { compile } from "./compile.ts";
import { load, resolve } from "./hooks.ts";
import { SOURCE_EXTENSIONS, sourceFor } from "./resolve.ts";

interface Loading {
  filename?: string;
  _compile(code: string, file: string): void;
}

const loader = Module as unknown as {
  _extensions: Record<string, (module: Loading, file: string) => void>;
  _resolveFilename(request: string, parent: Loading | undefined, ...rest: unknown[]): string;
  registerHooks(hooks: object): void;
};

for (const extension of SOURCE_EXTENSIONS) {
  loader._extensions[extension] = (module, file) =>
    module._compile(compile(fs.readFileSync(file, "utf8"), file, "commonjs"), file);
}

const { _resolveFilename } = loader;
loader._resolveFilename = function (request, parent, ...rest) {
  const importer = parent?.filename ?? undefined;
  const isPath = /^\.\.?([\\/]|$)/.test(request) || path.isAbsolute(request);
  const source = isPath && sourceFor(path.resolve(path.dirname(importer ?? "."), request), importer);
  return _resolveFilename.call(this, source || request, parent, ...rest);
};

if (hasSoundSyncHooks()) loader.registerHooks({ resolve, load });
else Module.register("./typescript-hooks.js", import.meta.url);
