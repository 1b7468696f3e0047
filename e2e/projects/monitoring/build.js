import fs from "node:fs";
import { transform } from "ts-timed/transform";

fs.writeFileSync("work.built.js", transform(fs.readFileSync("work.js", "utf8"), "work.js").code);
