// Names such as `@/db` and `#db`, which lead the compiler to a source, and Node to nothing or to earlier output.
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";

const SPECIFIER = /\b(?:from |import |import\(|require\()["']([^"'./][^"'\n]*)["']/g;

function nodeFinds(specifier: string, importer: string, outDir: string): boolean {
  try {
    return !createRequire(importer).resolve(specifier).startsWith(path.join(outDir, path.sep));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ERR_PACKAGE_PATH_NOT_EXPORTED";
  }
}

export function aliasesIn(
  code: string,
  file: string,
  outDir: string,
  resolve: (specifier: string) => string | undefined,
): Record<string, string> {
  const specifiers = new Set([...code.matchAll(SPECIFIER)].map(([, specifier]) => specifier));
  const pairs = [...specifiers].flatMap((specifier) => {
    const found = isBuiltin(specifier) || nodeFinds(specifier, file, outDir) ? undefined : resolve(specifier);
    return found && !/\.d\.[cm]?ts$|\/node_modules\//.test(found) ? [[specifier, path.resolve(found)]] : [];
  });
  return Object.fromEntries(pairs);
}
