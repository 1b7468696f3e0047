// Node resolves each import, by its own conditions. TypeScript source names the JavaScript that it will become, as in
// `import "./db.js"`, so the file that Node finds or misses may stand for a source.

import path from "node:path";
import { cached } from "../../transformer/core/cached.ts";
import { isFile } from "../../transformer/hosts/find.ts";
import { completed, IN_DEPENDENCY, mayBeCompiled } from "./sources.ts";
import { readStored, sourceOfOutput, storeFor } from "./store.ts";

/** Node names the file that it has missed only in its message. */
const MISSING_FILE = /^Cannot find module '(.+)'(?: imported from |$)/m;

/** Node's own answer. */
export type Outcome<Found> = { found?: Found; error?: unknown };

export function attempt<Found>(find: () => Found): Outcome<Found> {
  try {
    return { found: find() };
  } catch (error) {
    return { error };
  }
}

interface Request {
  specifier: string;
  importer: string | undefined;
  /** The absolute path that a relative specifier names. It ends in a separator if only a folder will do. */
  target: string | undefined;
}

const aliasesOf = cached((file: string) => readStored(storeFor(false), file)?.aliases);

/** What the tsconfig's `paths` give: those of the exact name, or else of the pattern with the longest start. */
function aliasTargets(specifier: string, importer: string): string[] {
  const { paths = {}, base = "" } = aliasesOf(importer) ?? {};
  const matches = Object.entries(paths).flatMap(([pattern, targets]) => {
    const [start, end] = pattern.split("*");
    const rest = specifier.slice(start.length, specifier.length - (end ?? "").length);
    return specifier === (end === undefined ? start : start + rest + end)
      ? { rank: end === undefined ? Infinity : start.length, rest, targets }
      : [];
  });
  const [{ rest = "", targets = [] } = {}] = matches.sort((a, b) => b.rank - a.rank);
  return targets.map((target) => path.resolve(base, target.split("*").join(rest)));
}

/** The file to load in place of Node's answer, if there is one. */
export function sourceFor(
  { specifier, importer, target }: Request,
  { found, error }: Outcome<string>,
): string | undefined {
  // Only Node reads a folder's package.json.
  const isPackage = target !== undefined && found !== undefined && isFile(path.join(target, "package.json"));
  const wanted = (isPackage ? found : target) ?? found ?? MISSING_FILE.exec(String((error as Error)?.message))?.[1];
  if (wanted && path.isAbsolute(wanted)) {
    const outputs = found ? [found] : [wanted, `${wanted}.js`, path.join(wanted, "index.js")];
    const built = IN_DEPENDENCY.test(wanted) ? undefined : outputs.map(sourceOfOutput).find(Boolean);
    const source = completed(wanted, importer) ?? built;
    if (source) return source === found ? undefined : source;
  }
  if (!error || target || !importer || !mayBeCompiled(importer)) return undefined;
  return aliasTargets(specifier, importer)
    .map((each) => completed(each, importer) ?? each)
    .find(isFile);
}

export function resolveRequire(
  specifier: string,
  importer: string | undefined,
  next: (request: string) => string,
): string {
  const isPath = /^\.\.?([\\/]|$)/.test(specifier) || path.isAbsolute(specifier);
  const ending = /(^|[\\/])\.{0,2}$/.test(specifier) ? path.sep : "";
  const target = isPath ? path.resolve(path.dirname(importer ?? "."), specifier) + ending : undefined;
  const first = attempt(() => next(specifier));
  const source = sourceFor({ specifier, importer, target }, first);
  return (!source && first.found) || next(source ?? specifier);
}
