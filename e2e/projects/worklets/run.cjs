// Runs the text of each worklet in a new realm, with the values that it has captured, as the UI thread does.
const { writeFileSync } = require("node:fs");
const { runInNewContext } = require("node:vm");
const { transformFileSync } = require("@babel/core");

function refuse() {
  throw new Error("The UI thread cannot call a function that is not a worklet");
}
const onUiThread = (value) => (typeof value === "function" && !value.__workletHash ? refuse : value);

const plugins = JSON.parse(process.argv[2]);
const { code } = transformFileSync("app.js", { plugins: [...plugins, "@babel/plugin-transform-modules-commonjs"] });
writeFileSync("out.cjs", code);
const results = Object.values(require("./out.cjs")).map(({ __initData, __closure }) =>
  runInNewContext(__initData.code).call({ __closure: __closure.map(onUiThread) }, 4),
);
Promise.all(results).then((values) => console.log(values.join()));
