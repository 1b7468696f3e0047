// Another job on the same machine. It works and rests in spells of random length, and ends when its parent does.
import { setTimeout as sleep, setImmediate as turn } from "node:timers/promises";

const LONGEST_WORK_MS = 3000;
const LONGEST_REST_MS = 1000;

process.on("disconnect", () => process.exit());
for (;;) {
  const end = performance.now() + Math.random() * LONGEST_WORK_MS;
  while (performance.now() < end) {
    JSON.parse(JSON.stringify(Array.from({ length: 20_000 }, (_, id) => ({ id, name: `item ${id}` }))));
    await turn();
  }
  await sleep(Math.random() * LONGEST_REST_MS);
}
