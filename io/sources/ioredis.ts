// ioredis. Its newest releases have a channel, but with a subscriber they hide a command's unhandled rejection. The channel
// also announces a command that was queued offline from the code that has connected.
import type { Calls, IoCall } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { beforeUse, precede, wrap } from "../hooks.ts";

interface Command {
  name: string;
  args: unknown[];
  resolve: CallableFunction;
  reject: CallableFunction;
}

export function watchIoredis({ default: { prototype } }: { default: { prototype: object } }, calls: Calls): void {
  const beginners = hiddenField<Command, () => IoCall | undefined>();
  // The constructor calls this. A command that is retried gets a new promise, and is a new call.
  wrap<Command>(prototype, "initPromise", (command) => () => {
    const asker = calls.recorder.asker();
    let call: IoCall | undefined;
    const begin = (): IoCall | undefined => (call ??= calls.redis(command.name, command.args[0], asker));
    beginners.set(command, begin);
    precede(command, "resolve", () => call?.finish(true));
    precede(command, "reject", () => begin()?.finish(false));
  });
  beforeUse<Command>(prototype, "toWritable", (command) => void beginners.get(command)?.());
}
