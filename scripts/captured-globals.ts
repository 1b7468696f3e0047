// A sandbox or a test may remove or replace a global after the runtime has loaded. So the built runtime reads each
// that it uses once, at its top. `Date` and `console` are left out: the runtime is to follow their replacements.
import fs from "node:fs";

const GLOBALS = [
  ...["Array", "Atomics", "Boolean", "Error", "FinalizationRegistry", "Float64Array", "Function", "Int32Array"],
  ...["Number", "Promise", "RegExp", "SharedArrayBuffer", "String", "Symbol", "TypeError", "Uint8Array"],
  ...["WeakRef"],
];

/** Timed calls use these. Each becomes a subclass with its own copy of the methods, which a program may wrap and time. */
const COLLECTIONS = ["Map", "Set", "WeakMap"];
const WITH_OWN_METHODS = `(name) => {
  const Base = globalThis[name];
  class Collection extends Base {}
  for (const key of ["get", "set", "has", "add", "delete"]) Collection.prototype[key] = Base.prototype[key];
  return Collection;
}`;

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
  intro: [
    `const { ${GLOBALS.join(", ")} } = globalThis, ${names.map(([path, name]) => `${name} = ${path}`).join(", ")};`,
    `const [${COLLECTIONS.join(", ")}] = ${JSON.stringify(COLLECTIONS)}.map(${WITH_OWN_METHODS});`,
  ].join("\n"),
};
