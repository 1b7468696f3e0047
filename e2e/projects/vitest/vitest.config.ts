import timed from "ts-timed/vite";
import { defineConfig } from "vitest/config";

export default defineConfig({ plugins: [timed()], test: { maxWorkers: 2 } });
