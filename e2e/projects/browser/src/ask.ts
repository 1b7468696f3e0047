import PrimesWorker from "./worker.ts?worker";

/** @timed */
export async function askWorker(limit: number): Promise<number> {
  const worker = new PrimesWorker();
  worker.postMessage(limit);
  return new Promise((resolve) => worker.addEventListener("message", ({ data }) => resolve(data)));
}
