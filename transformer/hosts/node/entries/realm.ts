// Loads our files into a realm of their own, so that they call none of the built-ins that the program has replaced.
// The program's replacement may be timed, count its calls, or be a test's mock. The build sends each entry here.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import url from "node:url";
import vm from "node:vm";

/** What a realm lacks, and the arrays that timed calls use, which V8 reads fastest in the realm that made them. */
const FROM_HOST = [
  ...["globalThis", "process", "console", "performance", "queueMicrotask", "setImmediate", "setInterval"],
  ...["Buffer", "URL", "TextDecoder", "TextEncoder", "SharedArrayBuffer", "Float64Array", "Int32Array"],
];

// Node before 22.8, other than 20.18 and later, has no such constant. Global names are then slower to read.
const context = vm.createContext(Reflect.get(vm.constants ?? {}, "DONT_CONTEXTIFY"));
Object.assign(context, Object.fromEntries(FROM_HOST.map((name) => [name, Reflect.get(globalThis, name)])));

const copyOf = (module: object): object => Object.defineProperties({}, Object.getOwnPropertyDescriptors(module));
const { readFileSync } = fs;
const { join } = path;
const { compileFunction } = vm;
const loadBuiltIn = createRequire(import.meta.url);
const folder = path.dirname(url.fileURLToPath(import.meta.url));

/** By specifier. These modules are copied as they are now, and others are given as they are. */
const loaded: Record<string, unknown> = Object.create(null);
for (const [name, module] of Object.entries({ fs, path, url })) loaded[name] = loaded[`node:${name}`] = copyOf(module);

const PARAMETERS = ["exports", "require", "module", "__filename", "__dirname"];

/** Takes the name of a built-in module, or `./` and the name of a file in this folder. */
export function load(specifier: string): unknown {
  if (specifier in loaded) return loaded[specifier];
  if (specifier[0] !== ".") return loadBuiltIn(specifier);
  const filename = join(folder, specifier);
  const module = { exports: {}, require: load, isInRealm: true };
  loaded[specifier] = module.exports;
  const run = compileFunction(readFileSync(filename, "utf8"), PARAMETERS, { filename, parsingContext: context });
  run(module.exports, load, module, filename, folder);
  loaded[specifier] = module.exports;
  return module.exports;
}
