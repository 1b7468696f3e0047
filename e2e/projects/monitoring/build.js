import fs from "node:fs";
import { transform } from "ts-timed/transform";

for (const name of ["work", "tracing"]) {
  fs.writeFileSync(`${name}.built.js`, transform(fs.readFileSync(`${name}.js`, "utf8"), `${name}.js`).code);
}
