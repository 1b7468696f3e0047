import fs from "node:fs";
import path from "node:path";
import { TimedError } from "../../transformer/core/errors.ts";
import { mayHoldTag } from "../../transformer/core/tags.ts";
import { transformText } from "../../transformer/text/transform-text.ts";
import type { Project } from "./projects.ts";
import { readSource } from "./read-source.ts";

/** Throws for bad tags before tsc has replaced any output. A syntax error or a missing file is left for tsc. */
export function checkTags({ name, config, settings, emitsScripts }: Project): void {
  const messages: string[] = [];
  let tagged: string | undefined;
  for (const file of config.fileNames.map((each) => path.relative("", each))) {
    if (file.endsWith(".json") || !settings.includes(file) || !fs.existsSync(file)) continue;
    const text = readSource(file);
    try {
      if (mayHoldTag(text) && transformText(text, file, settings)) tagged ??= file;
    } catch (error) {
      if (!(error instanceof TimedError)) throw error;
      if (!error.isSyntaxError) messages.push(error.message);
    }
  }
  if (messages.length > 0) throw new TimedError(messages.join("\n"));
  if (tagged && !emitsScripts) {
    const option = config.options.noEmit ? "noEmit" : "emitDeclarationOnly";
    console.error(
      `timed: ${name} sets ${option}, so this build cannot time ${tagged}; add ts-timed to the tool that emits JavaScript`,
    );
  }
}
