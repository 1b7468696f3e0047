// The global setup that the Vite plugin gives to a Vitest config with `projects`. It is no public entry.
import { watchProjects } from "../vitest-projects.ts";

export default function setup(root: object): () => Promise<void> {
  return watchProjects(root as Parameters<typeof watchProjects>[0]);
}
