// `ts-timed/register`.
import { install } from "../node/install.ts";

install(new URL("./register-hooks.js", import.meta.url));
