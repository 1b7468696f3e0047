import { attach } from "../../calls/attach.ts";
import type { Ending } from "../../calls/call.ts";
import { addObserver } from "../../calls/observe.ts";
import type { ObservedCall, Observer } from "../../calls/observed-call.ts";
import { now } from "../../platform/clock.ts";
import { isDevice, type OpenFile, openForWriting, toBytes, writeFully, writeSome } from "../../platform/files.ts";
import { repeat } from "../../platform/host.ts";
import { builtin } from "../../platform/node.ts";
import { warnUnwritable } from "./path.ts";

const MOST_BUFFERED = 64 * 1024;
const LONGEST_WAIT_MS = 100;

/** A file that grows by whole records. Records are buffered briefly, because a write costs many times a timed call. */
export class StreamFile {
  readonly path: string;
  /** The text that closes the format, such as `]`. It follows each write, and the next write overwrites it. */
  readonly ending: string;
  readonly separator: string;
  file: OpenFile | undefined;
  /** Where the next record goes, or `null` in a device, which cannot be overwritten. */
  position: number | null;
  buffer: string;
  hasRecords = false;
  /** What a write that ran out of stack has left to do. */
  unwritten: Uint8Array = new Uint8Array();
  /** When the oldest buffered record has waited long enough. */
  dueMs = Infinity;
  readonly stopTimer = repeat(() => (this.buffer || this.unwritten.length > 0) && this.flush(), LONGEST_WAIT_MS);
  /** If true, nothing is buffered: a worker can be stopped at any moment, and after the exit handler no timer runs. */
  immediate = !builtin("worker_threads").isMainThread;

  constructor(path: string, { beginning = "", separator = "", ending = "" } = {}) {
    this.path = path;
    this.ending = ending;
    this.separator = separator;
    this.buffer = beginning;
    this.position = isDevice(path) ? null : 0;
    this.attempt(() => {
      this.file = openForWriting(path);
    });
    this.flush();
  }

  append(record: string): void {
    this.buffer += this.hasRecords ? this.separator + record : record;
    this.hasRecords = true;
    if (this.immediate || this.buffer.length > MOST_BUFFERED || now() > this.dueMs) this.flush();
    else if (this.dueMs === Infinity) this.dueMs = now() + LONGEST_WAIT_MS;
  }

  flush(): void {
    this.attempt(() => {
      while (this.file && (this.unwritten.length > 0 || this.buffer)) this.writeNext(this.file.fd);
      if (this.file && this.position !== null) writeFully(this.file.fd, this.ending, this.position);
    });
    this.dueMs = Infinity;
  }

  writeNext(fd: number): void {
    if (this.unwritten.length === 0) {
      this.unwritten = toBytes(this.buffer);
      this.buffer = "";
    }
    const written = writeSome(fd, this.unwritten, this.position);
    this.unwritten = this.unwritten.subarray(written);
    if (this.position !== null) this.position += written;
  }

  /** Files go on taking the records of later exit handlers. A device has to be given its ending now. */
  finish(): void {
    this.immediate = true;
    if (this.position === null && this.ending) this.close();
    else this.flush();
  }

  close(): void {
    if (this.position === null) this.buffer += this.ending;
    this.flush();
    this.stopTimer();
    this.attempt(() => this.file?.close());
    this.file = undefined;
  }

  attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      // After a stack overflow the records stay buffered, and the next flush writes them.
      if ((error as Error).name === "RangeError" && !(error as NodeJS.ErrnoException).code) return;
      this.file = undefined;
      this.buffer = "";
      warnUnwritable(this.path, error);
    }
  }
}

/** Writes a record for every call, and gives the function that stops. What `capture` gives to sinks is never written here. */
export function startStream(
  file: StreamFile,
  toRecord: (call: ObservedCall, ending: Ending) => string,
  start?: Observer["start"],
): () => void {
  const end: Observer["end"] = (call, ending) => file.file && file.append(toRecord(call, ending));
  const removeObserver = addObserver({ wants: () => true, start, end });
  const detach = attach({ write: (occasion) => (occasion === "exit" ? file.finish() : file.flush()) });
  return () => {
    removeObserver();
    detach();
    file.close();
  };
}
