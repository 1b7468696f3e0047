// Heads each bundle with the licence of every package whose code it holds.
import fs from "node:fs";
import path from "node:path";
import type { Rolldown } from "tsdown";

function packageOf(moduleId: string): string[] {
  return /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(moduleId)?.slice(0, 1) ?? [];
}

function manifestOf(folder: string): { name: string; dependencies?: object } {
  return JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
}

function findInstalled(name: string, from: string): string {
  const folder = path.join(from, "node_modules", name);
  if (fs.existsSync(folder)) return fs.realpathSync(folder);
  if (from === path.dirname(from)) throw new Error(`cannot read the licence of ${name}, which is not installed`);
  return findInstalled(name, path.dirname(from));
}

function dependenciesOf(folder: string): string[] {
  return Object.keys(manifestOf(folder).dependencies ?? {}).map((name) => findInstalled(name, folder));
}

/**
 * The bundler sees what a package imports. A dependency that the package's code does not import may have been inlined
 * when the package was built, along with all that it depends on.
 */
function inlinedIn(folder: string, graph: Rolldown.PluginContext): Set<string> {
  const modules = [...graph.getModuleIds()].filter((id) => packageOf(id)[0] === folder);
  const imported = modules.flatMap((id) => graph.getModuleInfo(id)?.importedIds ?? []).flatMap(packageOf);
  const inlined = new Set(dependenciesOf(folder).filter((dependency) => !imported.includes(dependency)));
  for (const each of inlined) for (const dependency of dependenciesOf(each)) inlined.add(dependency);
  return inlined;
}

function noticeOf(folder: string): string {
  const { name } = manifestOf(folder);
  const files = fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((file) => file.isFile() && /^(licen[cs]e|copying|notice|third.?party)(?!.*\.[cm]?[jt]s$)/i.test(file.name));
  if (files.length === 0) throw new Error(`cannot bundle ${name}: ${folder} has no licence file`);
  return [name, ...files.map((file) => fs.readFileSync(path.join(folder, file.name), "utf8"))].join("\n\n");
}

export const licenceNotices: Rolldown.Plugin = {
  name: "licence-notices",
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle)) {
      if (chunk.type !== "chunk") continue;
      const bundled = [...new Set(chunk.moduleIds.flatMap(packageOf))];
      const folders = bundled.flatMap((folder) => [folder, ...inlinedIn(folder, this)]);
      const notices = [...new Set(folders.map(noticeOf))].sort();
      if (notices.length === 0) continue;
      const text = notices.join("\n").replaceAll("*/", "* /");
      const comment = `/*! This script holds code from these packages.\n\n${text}*/\n`;
      chunk.code = chunk.code.replace(/^(#!.*\n)?/, (shebang) => shebang + comment);
    }
  },
};
