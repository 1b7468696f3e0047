// A sandbox or a test may remove or replace a global after the runtime has loaded. So the built runtime reads each
// that it uses once, at its top. `Date` and `console` are left out: the runtime is to follow their replacements.
import fs from "node:fs";

const GLOBALS = [
  ...["Array", "Atomics", "Boolean", "Error", "FinalizationRegistry", "Float64Array", "Function", "Int32Array", "Map"],
  ...["Number", "Promise", "RegExp", "Set", "SharedArrayBuffer", "String", "Symbol", "TypeError", "Uint8Array"],
  ...["WeakMap", "WeakRef"],
];

/** Tests spy on single functions of these. */
const FUNCTIONS = /\b(JSON|Math|Object|Reflect)\.[a-z]\w*/g;

const sources = ["runtime", "node-patches"].flatMap((folder) =>
  fs
    .readdirSync(folder, { recursive: true, encoding: "utf8" })
    .flatMap((file) => (file.endsWith(".ts") ? `${folder}/${file}` : [])),
);
const used = new Set(sources.flatMap((file) => fs.readFileSync(file, "utf8").match(FUNCTIONS) ?? []));
const names = ["globalThis", ...used].map((path) => [path, `$${path.replace(".", "$")}`]);

export const capturedGlobals: { define: Record<string, string>; intro: string } = {
  define: Object.fromEntries(names),
  intro: `const { ${GLOBALS.join(", ")} } = globalThis, ${names.map(([path, name]) => `${name} = ${path}`).join(", ")};`,
};
