// Uses the driver that the argument names, and prints all that the program could notice.
import { setTimeout as sleep } from "node:timers/promises";
import { DRIVERS } from "./drivers.js";

const driver = await DRIVERS[process.argv[2]]();

function holder() {
  return driver.hold?.();
}

function first() {
  return Promise.all([1, 2, 3].map(driver.find));
}

async function second() {
  return await Promise.all([1, 2, 3, 1, 2].map(driver.find));
}

async function failing() {
  await driver.fail();
}

const before = await driver.count?.();
// `then` starts a lazy query.
const holding = [1, 2].map(() => Promise.resolve(holder()).then(Boolean));
await sleep(100);
const [names] = await Promise.all([Promise.all([first(), second()]), ...holding]);
const stack = await failing().catch((error) => error.stack);
const more = await driver.more();
const counted = driver.count && (await driver.count()) - before;
await driver.close();
console.log(JSON.stringify({ names, stack, more, counted }));
