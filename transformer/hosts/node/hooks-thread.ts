import { isMainThread, parentPort } from "node:worker_threads";

export const isHooksThread = (): boolean => !isMainThread && parentPort === null;
