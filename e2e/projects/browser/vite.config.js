import react from "@vitejs/plugin-react";
import timed from "ts-timed/vite";
import { defineConfig } from "vite";

export default defineConfig({ plugins: [react(), timed()] });
