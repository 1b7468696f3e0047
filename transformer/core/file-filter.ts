import picomatch from "picomatch";
import type { PluginOptions } from "./plugin-options.ts";

type Filter = (relative: string, absolute: string) => boolean;

/** As in a tsconfig, a folder stands for all that is in it. */
function matcher(globs: string[]): Filter {
  const normal = globs
    .map((glob) => glob.replaceAll("\\", "/").replace(/^\.\/|\/$/g, ""))
    .map((glob) => glob.replace(/^\.?$/, "**"))
    // Parentheses may be part of a name, as in a Next.js route group.
    .flatMap((glob) => [glob, glob.replace(/[()]/g, "\\$&")]);
  const matches = picomatch(
    normal.flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true },
  );
  // `**` does not match `..`, so a file outside the root is tried by its whole path too.
  const byWholePath = picomatch(
    normal.filter((glob) => /^(\/|[a-z]:)/i.test(glob)).flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true },
  );
  return (relative, absolute) => matches(relative) || (relative.startsWith("../") ? matches : byWholePath)(absolute);
}

/** Takes a file's path from the root and its whole path, both with `/`. */
export function createFileFilter({ include, exclude = [] }: PluginOptions): Filter {
  const given = include === undefined ? [] : [include].flat();
  const wanted = given.filter((glob) => !glob.startsWith("!"));
  const unwanted = [exclude, given.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1))].flat();
  const isWanted = include === undefined || (given.length > 0 && wanted.length === 0) ? () => true : matcher(wanted);
  const isWantedDependency = matcher(wanted.filter((glob) => glob.includes("node_modules")));
  const isUnwanted = matcher(unwanted);
  return (relative, absolute) => {
    if (/(^|\/)node_modules\/ts-timed\/|\.d\.[cm]?ts$/.test(relative) || isUnwanted(relative, absolute)) return false;
    return (/(^|\/)node_modules\//.test(relative) ? isWantedDependency : isWanted)(relative, absolute);
  };
}
