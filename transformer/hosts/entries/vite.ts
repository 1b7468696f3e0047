// `ts-timed/vite`. Its types name nothing of Vite's, so that they hold whichever version is installed.
import type { PluginOptions } from "../../core/plugin-options.ts";
import { vitePlugin } from "../vite.ts";

export default function timed(options?: PluginOptions): { name: string } {
  return vitePlugin(options);
}
