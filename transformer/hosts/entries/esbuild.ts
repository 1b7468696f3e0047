// `ts-timed/esbuild`. Its types name nothing of esbuild's, so that they hold whichever version is installed.
import type { PluginOptions } from "../../core/plugin-options.ts";
import { esbuildPlugin } from "../esbuild.ts";

export default function timed(options?: PluginOptions): { name: string; setup(build: object): void } {
  return esbuildPlugin(options);
}
