// `ts-timed/rolldown`. Its types name nothing of Rolldown's, so that they hold whichever version is installed.
import type { PluginOptions } from "../../core/plugin-options.ts";
import { rolldownPlugin } from "../rollup.ts";

export default function timed(options?: PluginOptions): { name: string } {
  return rolldownPlugin(options);
}
