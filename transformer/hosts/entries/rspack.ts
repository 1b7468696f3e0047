// `ts-timed/rspack`. Its types name nothing of Rspack's, so that they hold whichever version is installed.
import type { PluginOptions } from "../../core/plugin-options.ts";
import { webpackPlugin } from "../webpack.ts";

export default function timed(options?: PluginOptions): { apply(compiler: object): void } {
  return webpackPlugin(options);
}
