// The script of the watchdog, for a program with tags.
import { writeFor } from "../stand-in.ts";
import { watch } from "./thread.ts";

watch(require, { standIn: (thread) => writeFor(thread, {}) });
