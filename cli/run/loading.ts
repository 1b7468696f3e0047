// From what a thread has recorded of its modules to the section `loading`.
import type { Loading, Location } from "../../runtime/model/types.ts";
import type { Import, RecordedLoading } from "../../runtime/record/loading.ts";
import { splitLines } from "../../transformer/core/fingerprint.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { readSource } from "../../transformer/hosts/read-source.ts";
import type { FindScript } from "../profile/batches.ts";

const LOADS_NOTHING = /^\s*(?:\/\/|\/?\*|(?:import|export) type\b)/;
const BEFORE_SPECIFIER = /(?:from|import|require)\s*\(?\s*["'`]$/;

/** Node names the importing file, and not the line. A specifier that the program computes is not found. */
function locate({ file, specifier }: Import, findScript: FindScript): Location | undefined {
  for (const [index, text] of splitLines(orUndefined(() => readSource(file)) ?? "").entries()) {
    for (let at = text.indexOf(specifier); at >= 0 && !LOADS_NOTHING.test(text); at = text.indexOf(specifier, at + 1)) {
      const isWhole = text[at + specifier.length] === text[at - 1];
      if (!isWhole || !BEFORE_SPECIFIER.test(text.slice(Math.max(0, at - 20), at))) continue;
      const script = findScript(file, undefined);
      const place = script.map?.()?.find(index + 1, at) ?? { file: script.file, line: index + 1 };
      return { file: place.file, line: place.line };
    }
  }
  return undefined;
}

/** Gives the function that makes the section, with the costliest package first. Threads share it, and so read each file once. */
export function loadingReader(findScript: FindScript): (recorded: RecordedLoading[]) => Loading[] {
  const places = new Map<string, Location | undefined>();
  function placeOf(found: Import): Location | undefined {
    const key = JSON.stringify(found);
    if (!places.has(key)) places.set(key, locate(found, findScript));
    return places.get(key);
  }
  return (recorded) =>
    recorded
      .map(({ package: name, files, ms, firstImport }): Loading => {
        const importedAt = firstImport && placeOf(firstImport);
        return { package: name, files, ms, ...(importedAt && { importedAt }) };
      })
      .sort((a, b) => b.ms - a.ms);
}
