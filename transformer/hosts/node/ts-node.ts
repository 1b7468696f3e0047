// ts-node checks the types of the text that it reads, and timed text would fail that. So it reads the user's own text,
// and gets the transformer as a default option.
import { createRequire } from "node:module";
import type TS from "typescript";
import { asOwnWork } from "../../../runtime/api/agent.ts";
import { instrumenter } from "./instrumenter.ts";
import { settings } from "./settings.ts";
import { whyTooLarge } from "./size-limit.ts";
import { warnUntimed } from "./warn.ts";

interface Service {
  ts: typeof TS;
  options: { transpileOnly?: boolean; typeCheck?: boolean; swc?: boolean };
  ignored(file: string): boolean;
}

const MAIN_FILE = /[\\/]ts-node[\\/]dist[\\/]index\.js$/;
const joined = new Set<string>();

const service = (): Service | undefined => Reflect.get(process, Symbol.for("ts-node.register.instance"));

function transform(context: TS.TransformationContext, file: TS.SourceFile): TS.SourceFile {
  const ts = service()?.ts;
  if (!ts || !tsNodeChecks(file.fileName)) return file;
  const tooLarge = whyTooLarge(file.fileName, file.text);
  if (tooLarge) warnUntimed(file.fileName, tooLarge);
  return tooLarge
    ? file
    : (instrumenter().planTransform(ts, file, context.getCompilerOptions(), settings)?.(context) ?? file);
}

const transformers: TS.CustomTransformers = {
  before: [(context) => (file) => asOwnWork(() => transform(context, file))],
};

/** Takes each file that is about to be loaded. */
export function joinTsNode(file: string): void {
  if (!MAIN_FILE.test(file) || joined.has(file)) return;
  joined.add(file);
  const { DEFAULTS } = createRequire(file)(file);
  if (DEFAULTS) DEFAULTS.transformers = transformers;
}

export function tsNodeChecks(file: string): boolean {
  const { options, ignored } = service() ?? {};
  return options !== undefined && (options.typeCheck || !(options.transpileOnly || options.swc)) && !ignored?.(file);
}
