export interface Usage {
  /** The event loop's idle time. Absent if the host does not count that. */
  idleMs?: number;
  /** The processor time of the process. Present only in the main thread. */
  cpuMs?: number;
}

export function readUsage(): Usage {
  return {};
}
