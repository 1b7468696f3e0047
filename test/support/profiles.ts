// Profiles with chosen figures.
import type { Frame, Snapshot } from "../../runtime/model/types.ts";
import { rowOf } from "../cli/programs.ts";
import { treeOf } from "./trees.ts";

export function frameOf(fields: Partial<Frame>): Frame {
  return { parent: null, name: "f", file: "src/app.ts", line: 1, package: null, selfMs: 1, ...fields };
}

function placeIn(name: string | undefined): Partial<Frame> {
  if (name === undefined) return {};
  if (name === "(gc)") return { package: name, file: "", line: 0 };
  return { package: name, file: name === "node" ? "node:core" : `node_modules/${name}/index.js` };
}

/**
 * Takes paths such as `"page > orm:find"`, each after its caller's, with the frame's own time or its fields.
 * `orm:` names a package. A frame without one has the place that `rowOf` and `treeOf` give to that name.
 */
export function profileOf(paths: Record<string, number | Partial<Frame>>): Frame[] {
  const keys = Object.keys(paths);
  return Object.entries(paths).map(([path, given]) => {
    const steps = path.split(" > ");
    const parent = steps.length > 1 ? keys.indexOf(steps.slice(0, -1).join(" > ")) : null;
    const [name, owner] = steps[steps.length - 1].split(":").reverse();
    return frameOf({ parent, name, ...placeIn(owner), ...(typeof given === "number" ? { selfMs: given } : given) });
  });
}

export const BUILT_IN = { file: "", line: 0 };

/** One second of work: 400 ms in two timed functions, and the rest in a package, top-level code and collections. */
export const SIGNING: Snapshot = {
  format: 1,
  functions: [
    rowOf({ name: "login", calls: 10, totalMs: 900, selfMs: null, busyMs: 400, selfBusyMs: 100, maxBlockMs: 40 }),
    rowOf({ name: "sign", calls: 20, totalMs: 300 }),
  ],
  tree: treeOf({
    login: { calls: 10, totalMs: 900, busyMs: 400, selfBusyMs: 100 },
    "login > sign": { calls: 20, totalMs: 300 },
  }),
  run: { wallMs: 1500, idleMs: 500, cpuMs: 1000 },
  profile: profileOf({
    "(top level)": 50,
    login: 100,
    "login > sign": 30,
    "login > sign > node:pbkdf2Sync": 270,
    "orm:parse": 0,
    "orm:parse > orm:hydrate": 450,
    "orm:parse > orm:hydrate > (gc):(garbage collector)": 100,
  }),
};
