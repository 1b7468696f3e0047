import { builtin, writeFully } from "../node.ts";
import { now } from "../registry.ts";
import { isDevice, openForWriting, warnUnwritable } from "./path.ts";

const MOST_BUFFERED = 64 * 1024;
const LONGEST_WAIT_MS = 100;

/** A file that grows by whole records. They are buffered briefly, because a write costs many times a timed call. */
export class StreamFile {
  readonly path: string;
  /** Closes the format, as `]` does. It is put after each write, and overwritten by the next. */
  readonly ending: string;
  file: ReturnType<typeof openForWriting> | undefined;
  /** Where the next record goes, or `null` in a device, which cannot be overwritten. */
  position: number | null;
  buffer: string;
  dueMs = 0;
  timer: NodeJS.Timeout | undefined;
  /** A worker thread can be stopped at any moment, and after the exit handler no timer runs. */
  immediate = !builtin("worker_threads").isMainThread;

  constructor(path: string, beginning: string, ending: string) {
    this.path = path;
    this.ending = ending;
    this.buffer = beginning;
    this.position = isDevice(path) ? null : 0;
    this.attempt(() => {
      this.file = openForWriting(path);
    });
    this.flush();
  }

  append(record: string): void {
    if (!this.file) return;
    this.buffer += record;
    if (this.immediate || this.buffer.length > MOST_BUFFERED || (this.timer && now() > this.dueMs)) this.flush();
    else if (!this.timer) {
      this.dueMs = now() + LONGEST_WAIT_MS;
      this.timer = builtin("timers")
        .setTimeout(() => this.flush(), LONGEST_WAIT_MS)
        .unref();
    }
  }

  flush(): void {
    const { buffer, file, position } = this;
    builtin("timers").clearTimeout(this.timer);
    this.timer = undefined;
    this.buffer = "";
    if (!file || !buffer) return;
    this.attempt(() => {
      writeFully(file.fd, position === null ? buffer : buffer + this.ending, position);
      if (position !== null) this.position = position + new TextEncoder().encode(buffer).length;
    });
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
    this.attempt(() => this.file?.close());
    this.file = undefined;
  }

  attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.file = undefined;
      warnUnwritable(this.path, error);
    }
  }
}
