// No hook runs when an ES module has been evaluated, so the module says so itself, after its last line.
import { asOwnWork } from "../../runtime/api/agent.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { instrumenter } from "../../transformer/hosts/node/instrumenter.ts";
import { isInScope, isTimed } from "../../transformer/hosts/node/time-file.ts";
import { EVALUATED } from "./events.ts";

/** In characters. A syntax tree takes many times the room of its text. */
const MOST_PARSED = 100_000;

/** Node would report the error of a text that ends too early at our lines. A dependency's text is taken to be whole. */
function isBroken(text: string, file: string): boolean {
  if (text.length > MOST_PARSED || !isInScope(file) || isTimed(text)) return false;
  return asOwnWork(() => orUndefined(() => instrumenter().parseSource(text, file)) === undefined);
}

/** `export` cannot continue a statement that was cut off, so a broken module stays broken. A later loader may check types. */
export function withMark(text: string, file: string): string | undefined {
  const report = `globalThis.process?.[globalThis.Symbol.for("${EVALUATED}")]?.(${JSON.stringify(file)});`;
  return isBroken(text, file) ? undefined : `${text}\nexport {};\n// @ts-ignore\n${report}\n`;
}
