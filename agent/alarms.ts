// Runs work when it is due: by a timer, or in a thread that is too busy for timers, when a timed call ends.
import { now, offTheClock, repeat, setAlarm, stack } from "../runtime/api/agent.ts";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Task {
  /** When it is next due. `run` moves this on, to `Infinity` if the task is done. */
  atMs: number;
  run(): void;
}

let tasks: Task[] = [];
let stopTimer: (() => void) | undefined;

function nextDueMs(): number {
  let dueMs = Infinity;
  for (const { atMs } of tasks) if (atMs < dueMs) dueMs = atMs;
  return dueMs;
}

/** For when a task's time has moved. The timer may now be late, and the watchdog makes up for that. */
export function moveAlarm(): void {
  setAlarm(nextDueMs(), runDueTasks);
}

function runDueTasks(): void {
  try {
    // A sink may be in the middle of reading the figures.
    for (const task of tasks) if (!stack.isOffTheClock && task.atMs <= now()) offTheClock(() => task.run());
    moveAlarm();
  } catch {
    // Near a stack overflow there is no room for it.
  }
}

function setTimer(): void {
  stopTimer?.();
  const waitMs = nextDueMs() - now();
  if (waitMs === Infinity) return;
  const tick = (): void => {
    runDueTasks();
    setTimer();
  };
  stopTimer = repeat(tick, Math.min(LONGEST_TIMER_MS, Math.max(1, Math.ceil(waitMs))));
}

/** Call it once, with all the thread's tasks. */
export function startAlarms(all: Task[]): void {
  tasks = all;
  runDueTasks();
  setTimer();
}
