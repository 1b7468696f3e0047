import { expect } from "vitest";
import type { Project } from "../../test/support/project.ts";

/** Each project has a tmux server of its own, with its socket in the project. */
export function tmuxIn(project: Project, args: string[]) {
  const { status, stdout, stderr } = project.exec("tmux", ["-S", project.path("tmux"), "-f", "/dev/null", ...args]);
  expect(status, stderr).toBe(0);
  return stdout.trimEnd();
}
