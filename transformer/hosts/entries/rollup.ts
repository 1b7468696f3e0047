// `ts-timed/rollup`. Its types name nothing of Rollup's, so that they hold whichever version is installed.
import type { PluginOptions } from "../../core/plugin-options.ts";
import { rollupPlugin } from "../rollup.ts";

export default function timed(options?: PluginOptions): { name: string } {
  return rollupPlugin(options);
}
