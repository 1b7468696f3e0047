import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const CHECKOUT = path.resolve(import.meta.dirname, "../..");

/** An empty folder inside the checkout, so that it sees the packages there. It is removed at exit. */
export function scratch(name) {
  fs.mkdirSync(path.join(CHECKOUT, ".scratch"), { recursive: true });
  const root = fs.mkdtempSync(path.join(CHECKOUT, ".scratch", `${name}-`));
  process.on("exit", () => fs.rmSync(root, { recursive: true, force: true }));
  function write(file, content) {
    const target = path.join(root, file);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(target, typeof content === "string" ? content : JSON.stringify(content));
    return target;
  }
  // Extra certificates would make a bare start several times slower, and flatter every ratio to it.
  function node(args, env = {}) {
    const run = spawnSync(process.execPath, args, {
      cwd: root,
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, TIMED: "quiet", ...env },
    });
    if (run.status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${run.stdout}${run.stderr}`);
    return String(run.stdout);
  }
  write("package.json", { type: "module" });
  return { root, write, node };
}
