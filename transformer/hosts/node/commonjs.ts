// Times what `require` loads, where Node's hooks do not reach: on older releases, and under another compiler.
import path from "node:path";
import { isModuleNamespaceObject } from "node:util/types";
import { hasOtherCompiler, hookCompiling } from "../../../node-patches/commonjs-compile.ts";
import { hookResolving } from "../../../node-patches/commonjs-resolve.ts";
import { interceptReads } from "../../../node-patches/file-reads.ts";
import { asOwnWork } from "../../../runtime/api/agent.ts";
import { RUNTIME } from "../../core/runtime-name.ts";
import { OWN_RUNTIME, ownFile } from "../own-package.ts";
import { expectUnhookedFiles } from "./audit.ts";
import { hooksSeeRequire, isHooksThreadPending, startHooksThread } from "./hook-chain.ts";
import { OWN_RUNTIME_URL } from "./settings.ts";
import { timeLoadedSource, timeSource } from "./time-file.ts";
import { joinTsNode, tsNodeChecks } from "./ts-node.ts";

const REQUIRES_VM = /require\(["'](?:node:)?vm["']\)/;
const DYNAMIC_IMPORT = /\bimport\s*[(/]/;
const MODULE_SYNTAX = /\b(?:import|export)\s*[\s(/{*."']|\bawait\b/;

let isPatched = false;

export function patchCommonJs(): void {
  if (isPatched) return;
  isPatched = true;
  hookCompiling({
    beforeRead: (file) =>
      hasOtherCompiler() && !tsNodeChecks(file) ? interceptReads(file, (text) => timeSource(file, text)) : undefined,
    edit(text, file, format) {
      if (REQUIRES_VM.test(text)) expectUnhookedFiles();
      // Node runs a file with no stated format as an ES module if it has a module's syntax.
      const mayImport = format === "commonjs" ? DYNAMIC_IMPORT : MODULE_SYNTAX;
      if (isHooksThreadPending() && (format === "module" || mayImport.test(text))) asOwnWork(startHooksThread);
      return timeLoadedSource(file, () => text, format) ?? text;
    },
    afterRun(file, format, exports) {
      const isModule = format === "module" || isModuleNamespaceObject(exports);
      if (isModule && !hooksSeeRequire() && !file.startsWith(ownFile(path.sep))) expectUnhookedFiles();
    },
  });
  hookResolving((request, _, next) => {
    try {
      const file = next(request);
      joinTsNode(file);
      return file;
    } catch (error) {
      // Another compiler may have turned our `import` into a `require`.
      if (request === RUNTIME || request === OWN_RUNTIME_URL) return OWN_RUNTIME;
      throw error;
    }
  });
}
