// TypeScript 5 and 6, with the same transformer as under ts-patch.
import type TS from "typescript";
import { lineFinder } from "../../../transformer/core/lines.ts";
import { planTransform } from "../../../transformer/typescript/transformer.ts";
import { type ParsedFiles, reusingHost } from "../../build/classic-emit.ts";
import type { Compiler, Job, Project } from "./api.ts";

export function classicCompiler(ts: typeof TS): Compiler {
  const parsedFiles: ParsedFiles = new Map();

  function readProject(configFile: string): Project {
    const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
    const parsed = ts.getParsedCommandLineOfConfigFile(configFile, undefined, host);
    return { fileNames: [], options: {}, ...parsed, configFile };
  }

  function programOf({ fileNames, options, projectReferences }: Project): TS.Program {
    // A referenced project need not have been built.
    const host = { ...reusingHost(ts, options, parsedFiles), useSourceOfProjectReferenceRedirect: () => true };
    return ts.createProgram({ rootNames: fileNames, options, projectReferences, host });
  }

  function filesOf(project: Project): string[] {
    return programOf(project)
      .getSourceFiles()
      .map(({ fileName }) => fileName);
  }

  function emit(project: Project, job: Job): void {
    const { options } = project;
    const program = programOf(project);
    const transformer: TS.TransformerFactory<TS.SourceFile> = (context) => (file) =>
      job.attempt(file.fileName, file.text, () => planTransform(ts, file, options, job.settings)?.(context)) ?? file;
    for (const file of program.getSourceFiles()) {
      if (file.isDeclarationFile || !job.wants(file.fileName)) continue;
      const [error] = program.getSyntacticDiagnostics(file);
      const syntaxError = error && {
        line: lineFinder(file.text)(error.start).line,
        message: ts.flattenDiagnosticMessageText(error.messageText, " "),
      };
      const output = { file: file.fileName, code: "", map: "", syntaxError };
      const keep: TS.WriteFileCallback = (name, text) => {
        output[name.endsWith(".map") ? "map" : "code"] = text;
      };
      program.emit(file, keep, undefined, false, { before: error ? [] : [transformer] });
      if (output.map) job.onOutput(output);
    }
  }

  const resolver: Compiler["resolver"] = ({ options }) => {
    const cache = ts.createModuleResolutionCache(process.cwd(), String, options);
    const followsNode = (options.module ?? 0) >= ts.ModuleKind.Node16;
    return (specifier, importer, format) => {
      const mode = format === "module" ? ts.ModuleKind.ESNext : followsNode ? ts.ModuleKind.CommonJS : undefined;
      const { resolvedModule } = ts.resolveModuleName(specifier, importer, options, ts.sys, cache, undefined, mode);
      return resolvedModule?.resolvedFileName;
    };
  };
  return { readProject, filesOf, emit, resolver, close() {} };
}
