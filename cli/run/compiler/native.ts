// TypeScript 7, which takes no transformer and is shown the timed text in place of each source.
import path from "node:path";
import { lineFinder } from "../../../transformer/core/lines.ts";
import { readSource } from "../../../transformer/hosts/read-source.ts";
import type { TransformResult } from "../../../transformer/text/result.ts";
import { transformText } from "../../../transformer/text/transform-text.ts";
import type { Native, ParsedConfig, Program } from "../../build/native-api.ts";
import { outputKind, withProgram } from "../../build/native-emit.ts";
import type { Compiler, Job, Output, Project } from "./api.ts";

interface Source {
  timed?: TransformResult | null;
  syntaxError?: Output["syntaxError"];
}

export function nativeCompiler(native: Native): Compiler {
  const api = new native.API();

  function prepare(program: Program, file: string, { options }: Project, job: Job): Source {
    const text = readSource(file);
    const [error] = program.getSyntacticDiagnostics(file);
    if (error) return { syntaxError: { line: lineFinder(text)(error.pos).line, message: error.text } };
    const known = outputKind(native, options.module, program, file);
    return { timed: job.attempt(file, text, () => transformText(text, file, job.settings, { known })) };
  }

  function filesOf(project: Project): string[] {
    return withProgram(api, project as unknown as ParsedConfig, undefined, (program) => program.getSourceFileNames());
  }

  function emit(project: Project, job: Job): void {
    const parsed = project as unknown as ParsedConfig;
    const sources = withProgram(api, parsed, undefined, (program) => {
      const files = program.getSourceFileNames().filter((file) => !/\.d\.[cm]?ts$/.test(file) && job.wants(file));
      return new Map(files.map((file) => [file, prepare(program, file, project, job)]));
    });
    const texts = [...sources].flatMap(([file, { timed }]): [string, string][] => (timed ? [[file, timed.code]] : []));
    withProgram(api, parsed, native.createFileSystemLayer(texts), (program) => {
      const { outputFiles } = program.getJavaScriptEmit([...sources.keys()]);
      for (const [name, { text: code, sourceFileName: file }] of outputFiles) {
        const map = outputFiles.get(`${name}.map`)?.text;
        const { timed, syntaxError } = sources.get(file) ?? {};
        if (map)
          job.onOutput({ file, code, map, timingMap: timed ? JSON.stringify(timed.map) : undefined, syntaxError });
      }
    });
  }

  const resolver: Compiler["resolver"] = ({ options }) => {
    const { CommonJS, ESNext } = native.ModuleKind;
    const modules = api.createModuleResolver(options);
    return (specifier, importer, format) =>
      modules.resolveModuleName(specifier, path.dirname(importer), format === "module" ? ESNext : CommonJS)
        .resolvedModule?.resolvedFileName;
  };
  const readProject = (configFile: string): Project =>
    ({ ...api.parseConfigFile(configFile), configFile }) as unknown as Project;
  return { readProject, filesOf, emit, resolver, close: () => api.close() };
}
