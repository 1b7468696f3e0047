// Times the script blocks of a Vue or Svelte file in place, before the framework's compiler moves their lines.
import type { Settings } from "../core/settings.ts";
import { findBlocks, withoutMarkup } from "../text/component-blocks.ts";
import { applyInsertions } from "../text/insertions.ts";
import type { TransformResult } from "../text/result.ts";
import { splice } from "../text/splice.ts";
import { type HostAnswers, withPlan } from "../text/transform-text.ts";

export function transformComponent(
  text: string,
  fileName: string,
  settings: Settings,
  { onUnreadable }: HostAnswers,
): TransformResult | null {
  const blocks = findBlocks(text);
  return withPlan(withoutMarkup(text, blocks), fileName, settings, { known: "module", onUnreadable }, (plan, ast) => {
    const { opening, closing } = splice(text, ast, { ...plan, header: "" });

    // What the functions share goes in the block that runs once, whose names the other block sees.
    const shared = `${plan.header} ${plan.footer.replaceAll("\n", " ")}`;
    const isVue = fileName.endsWith(".vue");
    const once = blocks.find(({ attributes }) =>
      isVue ? !/\ssetup\b/.test(attributes) : /\s(?:context=["']?)?module\b/.test(attributes),
    );
    const lang = /\slang=["']?\w+["']?/.exec(blocks[0].attributes) ?? "";
    if (isVue && !once) closing.push({ at: text.length, text: `<script${lang}>${shared}</script>` });
    else opening.push({ at: (once ?? blocks[0]).start, text: shared });
    return applyInsertions(text, fileName, { opening, closing });
  });
}
