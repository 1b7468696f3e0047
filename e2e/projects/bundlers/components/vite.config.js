import { svelte } from "@sveltejs/vite-plugin-svelte";
import vue from "@vitejs/plugin-vue";
import timed from "ts-timed/vite";

export default {
  plugins: [vue(), svelte({ configFile: false }), timed({ auto: process.env.AUTO })],
  build: { ssr: "render.js" },
};
