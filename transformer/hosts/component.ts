// Times the script blocks of a Vue or Svelte file in place, before the framework's compiler moves their lines.
import { babelSourceFile } from "../babel/source-file.ts";
import { planFile } from "../core/plan.ts";
import type { Settings } from "../core/settings.ts";
import { findBlocks, withoutMarkup } from "../text/component-blocks.ts";
import { parseSource } from "../text/parse.ts";
import type { TransformResult } from "../text/result.ts";
import { splice } from "../text/splice.ts";
import type { HostAnswers } from "../text/transform-text.ts";
import { unlessUnreadable } from "../text/unreadable.ts";

export function transformComponent(
  text: string,
  fileName: string,
  settings: Settings,
  host: HostAnswers,
): TransformResult | null {
  const blocks = findBlocks(text);
  const program = withoutMarkup(text, blocks);
  return unlessUnreadable(program, fileName, host.onUnreadable, () => {
    const ast = parseSource(program, fileName);
    const plan = planFile({ ...babelSourceFile(ast, program, fileName), known: "module" }, settings);
    if (!plan) return null;
    const code = splice(text, ast, { ...plan, header: "" });

    // What the functions share goes in the block that runs once, whose names the other block sees.
    const shared = `${plan.header} ${plan.footer.replaceAll("\n", " ")}`;
    const isVue = fileName.endsWith(".vue");
    const once = blocks.find(({ attributes }) =>
      isVue ? !/\ssetup\b/.test(attributes) : /\s(?:context=["']?)?module\b/.test(attributes),
    );
    const lang = /\slang=["']?\w+["']?/.exec(blocks[0].attributes) ?? "";
    if (isVue && !once) code.close(text.length, { text: `<script${lang}>${shared}</script>` });
    else code.open((once ?? blocks[0]).start, { text: shared });
    return code.apply(fileName);
  });
}
