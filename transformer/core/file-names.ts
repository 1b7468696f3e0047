// The name that a file has in rows and frames. It is the same in every checkout, differs between the projects that may
// meet in one program, and holds no folder outside the project.
import { createHash } from "node:crypto";
import path from "node:path";
import { type Manifest, packageAround, projectAround, workspaceAround } from "./project.ts";
import { leadsOutside, relativePath } from "./real-path.ts";

/**
 * - `given`: the user has set `root`, and names are relative to it.
 * - `built`: the code may be installed in another project, so a library's names begin with its own.
 * - `loaded`: the code is timed where it runs.
 */
export type Naming = "given" | "built" | "loaded";

/** `npm init` gives every package `"main": "index.js"`, and an application that sets another has a `start` script. */
function isLibrary({ exports, types, typings, main = "index.js", scripts }: Manifest): boolean {
  return Boolean(exports || types || typings || (main !== "index.js" && !scripts?.start));
}

/** Stands for a folder outside the project. The hash keeps two such folders apart. */
function hidden(folder: string): string {
  return `(outside-${createHash("sha256").update(folder).digest("hex").slice(0, 6)})`;
}

/** For a path with `/` that is outside the project, and not known to be in a package. */
export function outsideName(file: string): string {
  const dependency = /(?:^|\/)(node_modules\/.*)/.exec(file)?.[1];
  return dependency ?? `${hidden(path.posix.dirname(file))}/${path.posix.basename(file)}`;
}

/** `root` and the files are absolute paths, and `root` has no symbolic link in it. */
export function createFileNamer(root: string, naming: Naming): (file: string) => string {
  const own = packageAround(root);
  const workspace = workspaceAround(own?.folder ?? root);
  const top = naming === "given" ? root : (workspace ?? own?.folder ?? root);
  const project = [projectAround(root), workspace ?? root];
  const isUnpublished = own?.manifest.private && workspace !== undefined && workspace !== own.folder;
  const library = naming === "built" && own?.manifest.name && isLibrary(own.manifest) && !isUnpublished && own;
  const holds = (folder: string, file: string): boolean => !leadsOutside(relativePath(folder, file));

  return (file) => {
    if (library && holds(library.folder, file)) return `${library.manifest.name}/${relativePath(library.folder, file)}`;
    const name = relativePath(top, file);
    if (project.some((folder) => holds(folder, file))) return name;
    const other = name.includes("/node_modules/") ? undefined : packageAround(path.dirname(file));
    // A stray package.json in the home folder would put the rest of the path in the name.
    if (!other || holds(other.folder, root)) return outsideName(name);
    return `${other.manifest.name || hidden(relativePath(top, other.folder))}/${relativePath(other.folder, file)}`;
  };
}
