// `ts-timed/babel`. Its types name nothing of Babel's, so that they hold for Babel 7 and 8, with or without @types.
import type { ConfigAPI } from "@babel/core";
import type { PluginOptions } from "../core/plugin-options.ts";
import { createPlugin } from "./plugin.ts";

export default function timed(api: object, options?: PluginOptions): { name?: string; visitor: object } {
  return createPlugin(api as ConfigAPI, options);
}
