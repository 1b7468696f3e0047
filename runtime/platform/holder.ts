import { node } from "./node.ts";

/** The object on which copies of the runtime find `key`. A frozen global object takes no new property. */
export function holderOf(key: symbol): object {
  return !node || key in globalThis || Object.isExtensible(globalThis) ? globalThis : node;
}
