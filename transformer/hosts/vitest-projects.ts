// A Vitest project does not inherit the root config's plugins. This names those that thereby run a file untimed.
// It is the global setup that the Vite plugin gives to a config with `projects`, and is no public entry.
import fs from "node:fs";
import type { TestProject } from "vitest/node";
import type { Settings } from "../core/settings.ts";
import { wouldBeTimed } from "./source.ts";

const ADVICE = "Add timed() to the `plugins` of its own config, or give an inline project `extends: true`";

const warned = new WeakSet<TestProject>();

const pluginOf = ({ vite }: TestProject) => vite.config.plugins.find(({ name }) => name === "ts-timed");

function findUntimed({ vite }: TestProject, settings: Settings): string | undefined {
  return Object.values(vite.environments)
    .flatMap(({ moduleGraph }) => [...moduleGraph.fileToModulesMap.keys()])
    .filter((file) => settings.includes(file) && fs.existsSync(file))
    .find((file) => wouldBeTimed(fs.readFileSync(file, "utf8"), file, settings));
}

function warnOfUntimed(root: TestProject): void {
  const settings: Settings | undefined = pluginOf(root)?.api?.settings();
  for (const project of root.vitest.projects) {
    const file = settings && !pluginOf(project) && findUntimed(project, settings);
    if (!file || warned.has(project)) continue;
    warned.add(project);
    const cause = `the Vitest project ${JSON.stringify(project.name)} does not have the plugin`;
    console.warn(`ts-timed: ${settings.pathFromRoot(file)} is not timed: ${cause}. ${ADVICE}`);
  }
}

/** Gives the teardown. In watch mode that comes late, so it also looks when the first run has ended. */
export default function setup(given: object): () => void {
  const root = given as TestProject;
  const look = (): void => warnOfUntimed(root);
  if (root.vitest.config.watch) root.vitest.waitForTestRunEnd?.().then(look, () => {});
  return look;
}
