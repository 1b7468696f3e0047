// A Vitest project does not inherit the root config's plugins. This names those that thereby run a file untimed.
import fs from "node:fs";
import type { TestProject } from "vitest/node";
import type { Settings } from "../core/settings.ts";
import { timeSource } from "./source.ts";

const ADVICE = "Add timed() to the `plugins` of its own config, or give an inline project `extends: true`";

const warned = new WeakSet<TestProject>();

const pluginOf = ({ vite }: TestProject) => vite.config.plugins.find(({ name }) => name === "ts-timed");

async function findUntimed({ vite }: TestProject, settings: Settings): Promise<string | undefined> {
  const files = Object.values(vite.environments).flatMap(({ moduleGraph }) => [...moduleGraph.fileToModulesMap.keys()]);
  for (const file of files.filter((each) => settings.includes(each) && fs.existsSync(each))) {
    const timing = timeSource(fs.readFileSync(file, "utf8"), file, settings, { onUnreadable() {} });
    // A bad tag is a tag.
    if (await timing.catch(() => true)) return file;
  }
  return undefined;
}

async function warnOfUntimed(root: TestProject): Promise<void> {
  const settings: Settings | undefined = pluginOf(root)?.api?.settings();
  for (const project of root.vitest.projects) {
    const file = settings && !pluginOf(project) && (await findUntimed(project, settings));
    if (!file || warned.has(project)) continue;
    warned.add(project);
    const cause = `the Vitest project ${JSON.stringify(project.name)} does not have the plugin`;
    console.warn(`ts-timed: ${settings.pathFromRoot(file)} is not timed: ${cause}. ${ADVICE}`);
  }
}

/** Gives the teardown. In watch mode that comes late, so it also looks when the first run has ended. */
export function watchProjects(root: TestProject): () => Promise<void> {
  const look = (): Promise<void> => warnOfUntimed(root);
  if (root.vitest.config.watch) root.vitest.waitForTestRunEnd?.().then(look, () => {});
  return look;
}
