// Gives the time between each two steps of loading to one package, or to none.
import { hasFailed, type Loaded } from "../../node-patches/commonjs-loads.ts";
import type { Moment, Step } from "./events.ts";
import type { Packages } from "./packages.ts";

export class Timeline {
  private readonly packages: Packages;
  /** The CommonJS files that are running, the outermost first. */
  private readonly running: Loaded[] = [];
  /** The ES modules that have been read and not yet evaluated. */
  private readonly pending = new Set<string>();
  private lastMs = 0;
  private readonly lastOwnMs = { program: 0, hooks: 0 };
  /** Time before a CommonJS file began. It is that of an ES module, if one ends or imports next. */
  private unclaimedMs = 0;

  constructor(packages: Packages) {
    this.packages = packages;
  }

  /** The time since the last step, less our own work in it. */
  private gapUntil({ ms, ownMs }: Moment, thread: keyof Timeline["lastOwnMs"]): number {
    const gapMs = ms - this.lastMs - (ownMs - this.lastOwnMs[thread]);
    this.lastMs = Math.max(this.lastMs, ms);
    this.lastOwnMs[thread] = ownMs;
    return Math.max(0, gapMs);
  }

  private innermost(): Loaded | undefined {
    while (this.running.length > 0 && hasFailed(this.running[this.running.length - 1])) this.running.pop();
    return this.running.at(-1);
  }

  /** Under a running CommonJS file, an ES module cannot have begun before that file did. */
  private claim(): number {
    if (this.innermost()) return 0;
    const { unclaimedMs } = this;
    this.unclaimedMs = 0;
    return unclaimedMs;
  }

  add(step: Step, moment: Moment, thread: keyof Timeline["lastOwnMs"]): void {
    const gapMs = this.gapUntil(moment, thread);
    if (step.step === "asked") {
      // Before its imports are looked for, an ES module was being compiled or evaluated.
      const [claimedMs, { importer = "" }] = [this.claim(), step];
      if (this.pending.has(importer)) this.packages.addTime(importer, gapMs + claimedMs);
      else this.packages.addTime(this.innermost()?.id, gapMs);
      return;
    }
    if (step.step === "found") this.packages.noteImport(step.file, step.importer, step.specifier);
    if (step.step === "read") this.packages.addFile(step.file);
    if (step.step === "read" && step.isMarked) this.pending.add(step.file);
    const claimedMs = step.step === "evaluated" && this.pending.delete(step.file) ? this.claim() : 0;
    this.packages.addTime(step.file, gapMs + claimedMs, step.step === "evaluated" && !step.hasWaited);
  }

  startCommonJs(module: Loaded, moment: Moment): void {
    const [gapMs, outer] = [this.gapUntil(moment, "program"), this.innermost()];
    if (outer) this.packages.addTime(outer.id, gapMs);
    else this.unclaimedMs += gapMs;
    this.packages.addFile(module.id);
    this.running.push(module);
  }

  endCommonJs(module: Loaded, moment: Moment): void {
    this.packages.addTime(module.id, this.gapUntil(moment, "program"));
    if (this.running.includes(module)) this.running.length = this.running.indexOf(module);
  }
}
