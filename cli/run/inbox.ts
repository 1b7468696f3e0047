// Takes in the facts that the program's threads hand over, while the program runs. So the folder stays small, however
// long the run is.
import fs from "node:fs";
import path from "node:path";
import { type Cause, FINAL_CAUSES, factsIn } from "../../agent/facts.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { Batches, type FindScript } from "../profile/batches.ts";
import { snapshotOfThread } from "./interpret.ts";
import { loadingReader } from "./loading.ts";
import { readNote } from "./processes.ts";

const FILE_NAME = /^((\d+)-(\d+)-\w+)\.(\d+)\.([a-z-]+)$/;

const MOST_WAITING_BATCHES = 50;

export interface Thread {
  pid: number;
  threadId: number;
  batches: Batches;
  /** How many files of samples have been read. */
  batchCount: number;
  /** The best figures so far. They stay on disk until they are needed. */
  figures?: { file: string; number: number; cause: Cause };
}

export interface Setting {
  folder: string;
  findScript: FindScript;
  hasProfile: boolean;
  afterMs: number | undefined;
}

export class Inbox {
  readonly threads: Map<string, Thread> = new Map();
  private readonly setting: Setting;
  private readonly loadingOf: ReturnType<typeof loadingReader>;

  constructor(setting: Setting) {
    this.setting = setting;
    this.loadingOf = loadingReader(setting.findScript);
  }

  /** Reads the files that are new. Until `isLast`, a few samples may wait, since reading takes a processor from the program. */
  read(isLast = false): void {
    const folder = factsIn(this.setting.folder);
    // The program may have emptied the temporary folder.
    for (const name of orUndefined(() => fs.readdirSync(folder)) ?? []) {
      const [, key, pid, threadId, number, kind] = FILE_NAME.exec(name) ?? [];
      if (!key || kind === "answer") continue;
      const batches = this.threads.get(key)?.batches ?? new Batches(this.setting.findScript, this.setting.afterMs);
      const thread = this.threads.get(key) ?? { pid: Number(pid), threadId: Number(threadId), batches, batchCount: 0 };
      this.threads.set(key, thread);
      const figures = { file: path.join(folder, name), number: Number(number), cause: kind as Cause };
      if (figures.file === thread.figures?.file) continue;
      const isBehind = kind === "samples" && Number(number) >= thread.batchCount + MOST_WAITING_BATCHES;
      if (isLast || isBehind || kind === "question" || kind === "end") readSamples(thread, path.join(folder, key));
      if (kind === "question") this.answer({ ...thread, figures }, path.join(folder, `${key}.${number}.answer`));
      if (kind !== "samples") keepBest(thread, figures);
    }
  }

  /** Whether the main thread of this process has handed over all that it has. */
  hasAllOf(pid: number): boolean {
    const mains = [...this.threads.values()].filter((thread) => thread.pid === pid && thread.threadId === 0);
    return mains.length > 0 && mains.every(({ figures }) => figures && FINAL_CAUSES.includes(figures.cause));
  }

  /** Gives nothing for a thread that has handed over no figures. */
  snapshotOf({ pid, threadId, batches, figures }: Thread, isAnswer = false): Snapshot | undefined {
    const file = figures && orUndefined(() => fs.readFileSync(figures.file));
    if (!file) return undefined;
    const { folder, hasProfile, afterMs } = this.setting;
    const hasSampler = batches.last !== undefined || (hasProfile && readNote(folder, pid, "unprofiled") === undefined);
    const facts = { file, cause: figures.cause, isAnswer, isMainThread: threadId === 0, loadingOf: this.loadingOf };
    return snapshotOfThread({ ...facts, batches: hasSampler ? batches : undefined }, afterMs);
  }

  private answer(thread: Thread, file: string): void {
    const text = JSON.stringify(this.snapshotOf(thread, true) ?? null);
    orUndefined(() => fs.writeFileSync(`${file}.draft`, text));
    orUndefined(() => fs.renameSync(`${file}.draft`, file));
  }
}

/** In the order of their numbers, whatever the order of the folder's list. */
function readSamples(thread: Thread, stem: string): void {
  const { batches } = thread;
  for (;;) {
    const file = `${stem}.${thread.batchCount}.samples`;
    if (!fs.existsSync(file)) return;
    // One batch that cannot be read must not cost the report, which says how much of the work its profile covers.
    orUndefined(() => batches.add(JSON.parse(fs.readFileSync(file, "utf8"))));
    thread.batchCount++;
    fs.unlinkSync(file);
  }
}

/** The latest are the best, but the watchdog may make one more copy while a thread hands over its final figures. */
function keepBest(thread: Thread, added: NonNullable<Thread["figures"]>): void {
  const { figures: known = added } = thread;
  const [earlier, later] = known.number <= added.number ? [known, added] : [added, known];
  const isOverruled =
    later.cause === "copy"
      ? FINAL_CAUSES.includes(earlier.cause)
      : later.cause === "last-call" && earlier.cause === "end";
  thread.figures = isOverruled ? earlier : later;
  if (earlier !== later) fs.rmSync((isOverruled ? later : earlier).file, { force: true });
}
