// Runs work when it is due: by a timer, or in a thread that is too busy for timers, when a timed call ends.
import { now, offTheClock, repeat, setAlarm, stack } from "../../../runtime/api/agent.ts";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Task {
  atMs: number;
  /** Gives when it is next due, if it is. */
  run(): number | undefined;
}

const tasks = new Set<Task>();

function nextDueMs(): number {
  return Math.min(...[...tasks].map(({ atMs }) => atMs));
}

export function runDueTasks(): void {
  for (const task of [...tasks].filter(({ atMs }) => atMs <= now())) {
    tasks.delete(task);
    const nextMs = offTheClock(task.run);
    if (nextMs !== undefined) tasks.add({ ...task, atMs: nextMs });
  }
  setAlarm(nextDueMs(), ring);
}

function ring(): void {
  try {
    // A sink may be in the middle of reading the figures.
    if (!stack.isOffTheClock) runDueTasks();
  } catch {
    // Near a stack overflow there is no room for it.
  }
}

function setTimer(): void {
  const waitMs = nextDueMs() - now();
  if (waitMs === Infinity) return;
  const stop = repeat(
    () => {
      stop();
      ring();
      setTimer();
    },
    Math.min(LONGEST_TIMER_MS, Math.max(1, Math.ceil(waitMs))),
  );
}

/** Call it once, with all the thread's tasks. */
export function startAlarms(all: Task[]): void {
  if (all.length === 0) return;
  for (const task of all) tasks.add(task);
  runDueTasks();
  setTimer();
}
