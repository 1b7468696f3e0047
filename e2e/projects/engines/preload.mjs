import { transform } from "ts-timed/transform";

Bun.plugin({
  name: "ts-timed",
  setup(build) {
    build.onLoad({ filter: /\.tsx?$/ }, async ({ path }) => {
      const text = await Bun.file(path).text();
      return { contents: transform(text, path)?.code ?? text, loader: path.endsWith("x") ? "tsx" : "ts" };
    });
  },
});
