export interface Usage {
  /** Absent if the host cannot tell. */
  idleMs?: number;
  /** Only in the main thread. */
  cpuMs?: number;
}

export function readUsage(): Usage {
  return {};
}
