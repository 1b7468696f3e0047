// Only type-checked: each plugin has to fit its tool's configuration.
import type { Configuration as RspackConfig } from "@rspack/core";
import type { BuildOptions } from "esbuild";
import type { RolldownOptions } from "rolldown";
import type { RollupOptions } from "rollup";
import esbuild from "ts-timed/esbuild";
import rolldown from "ts-timed/rolldown";
import rollup from "ts-timed/rollup";
import rspack from "ts-timed/rspack";
import vite from "ts-timed/vite";
import webpack from "ts-timed/webpack";
import type { UserConfig } from "vite";
import type { Configuration as WebpackConfig } from "webpack";

export const configs = [
  { plugins: [vite({ auto: "all" })] } satisfies UserConfig,
  { plugins: [rollup()] } satisfies RollupOptions,
  { plugins: [rolldown()] } satisfies RolldownOptions,
  { plugins: [esbuild()] } satisfies BuildOptions,
  { plugins: [webpack()] } satisfies WebpackConfig,
  { plugins: [rspack()] } satisfies RspackConfig,
];

// @ts-expect-error The options have types too.
vite({ auto: "some" });
