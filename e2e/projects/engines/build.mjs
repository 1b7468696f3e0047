import fs from "node:fs";
import { transform } from "ts-timed/transform";

fs.writeFileSync("timed.ts", transform(fs.readFileSync("app.ts", "utf8"), "app.ts").code);
