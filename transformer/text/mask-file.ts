import { quotedIn } from "../babel/quoted.ts";
import { mask } from "../core/mask.ts";
import { orUndefined } from "../core/or-undefined.ts";
import { COMPONENT, findBlocks, withoutMarkup } from "./component-blocks.ts";
import { parseSource } from "./parse.ts";

/** Masks a file that no front end has parsed. Gives nothing if it does not parse, since its strings are then unknown. */
export function maskFile(whole: string, fileName: string): string | undefined {
  const text = COMPONENT.test(fileName) ? withoutMarkup(whole, findBlocks(whole)) : whole;
  return orUndefined(() => mask({ text, quoted: () => quotedIn(parseSource(text, fileName), text) }));
}
