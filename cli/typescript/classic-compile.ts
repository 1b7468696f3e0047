// TypeScript 5 and 6 take the same transformer as ts-patch does.
import path from "node:path";
import type TS from "typescript";
import type { Settings } from "../../transformer/core/settings.ts";
import { planTransform } from "../../transformer/typescript/transformer.ts";
import type { Attempt, Compile, Compiled } from "./compiler.ts";

/** Kept from one program to the next, by tsconfig and file name. `how` is all that the parsing depended on beside the text. */
export type ParsedFiles = Map<string, { file: TS.SourceFile; how: string }>;

function reusingHost(ts: typeof TS, options: TS.CompilerOptions, files: ParsedFiles): TS.CompilerHost {
  const host = ts.createCompilerHost(options);
  const { configFilePath, target, module, moduleDetection, jsx, strict, alwaysStrict } = options;
  host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeErrors;
  host.getSourceFile = (name, given) => {
    const text = host.readFile(name);
    if (text === undefined) return undefined;
    const format = typeof given === "object" ? given.impliedNodeFormat : undefined;
    const how = JSON.stringify([target, module, moduleDetection, jsx, strict, alwaysStrict, format]);
    const key = `${configFilePath} ${name}`;
    const last = files.get(key);
    if (last?.file.text === text && last.how === how) return last.file;
    // A source is planned before it is bound, which is when its nodes would get their parents.
    const file = ts.createSourceFile(name, text, given, !/\.d\.[cm]?ts$/.test(name));
    files.set(key, { file, how });
    return file;
  };
  // The option `disableSourceOfProjectReferenceRedirect` then decides.
  return Object.assign(host, { useSourceOfProjectReferenceRedirect: () => true });
}

export function classicCompile(ts: typeof TS, files: ParsedFiles, settings: Settings, attempt: Attempt): Compile {
  const plans = new WeakMap<TS.SourceFile, ReturnType<typeof planTransform>>();
  const transformer: TS.TransformerFactory<TS.SourceFile> = (context) => (file) => {
    const plan = plans.get(file);
    return (plan && attempt(() => plan(context), file.fileName, file.text)) ?? file;
  };

  return ({ fileNames, options, projectReferences }, isChosen, emits) => {
    const program = ts.createProgram({
      rootNames: fileNames,
      options,
      projectReferences,
      host: reusingHost(ts, options, files),
    });
    const chosen = program.getSourceFiles().filter((file) => !file.isDeclarationFile && isChosen(file.fileName));
    const sources = chosen.map((file): Compiled => {
      const [error] = program.getSyntacticDiagnostics(file);
      if (!error && !plans.has(file))
        plans.set(
          file,
          attempt(() => planTransform(ts, file, options, settings), file.fileName, file.text),
        );
      const syntaxError = error && {
        at: error.start,
        message: ts.flattenDiagnosticMessageText(error.messageText, " "),
      };
      return { file: file.fileName, isTimed: plans.get(file) !== undefined, syntaxError, outputs: new Map() };
    });
    for (const [index, { isTimed, outputs }] of sources.entries()) {
      if (emits === "none" || (emits === "timed" && !isTimed)) continue;
      const keep: TS.WriteFileCallback = (name, text, hasByteOrderMark) => {
        if (/\.[cm]?jsx?(\.map)?$/.test(name))
          outputs.set(path.resolve(name), hasByteOrderMark ? `\uFEFF${text}` : text);
      };
      program.emit(chosen[index], keep, undefined, false, { before: [transformer] });
      // With `outFile`, any one source stands for the whole bundle.
      if (options.outFile) break;
    }
    return sources;
  };
}
