// Applies the core's edits to the source text. No edit adds or removes a line, so lines keep their numbers.
import type * as t from "@babel/types";
import MagicString from "magic-string";
import { span } from "../babel/syntax.ts";
import type { Edit, Plan } from "../core/syntax.ts";

/** Only a comma expression changes its meaning on the right of an `=`. */
function parentheses(value: t.Node | null | undefined): [string, string] {
  return value?.type === "SequenceExpression" ? ["(", ")"] : ["", ""];
}

function apply(code: MagicString, { kind, node, before, after }: Edit<t.Node>): void {
  const { start, end } = span(node);
  if (kind === "return") {
    const { argument } = node as t.ReturnStatement;
    const [open, close] = parentheses(argument);
    code.update(start, start + "return".length, before.trimEnd() + open);
    if (code.original[end - 1] === ";") code.update(end - 1, end, close + after);
    else code.appendLeft(end, close + after);
  } else if (kind === "body") {
    const body = (node as t.FunctionExpression).body;
    const directive = body.directives.at(-1);
    code.appendLeft(directive ? span(directive).end : span(body).start + 1, `${directive ? ";" : ""} ${before}`);
    code.prependRight(span(body).end - 1, `${after} `);
  } else if (kind === "expression-body") {
    // Written over the first character, so that the new statement maps to where the expression began.
    const body = span((node as t.ArrowFunctionExpression).body);
    const first = String.fromCodePoint(code.original.codePointAt(body.start) ?? 0);
    code.update(body.start, body.start + first.length, `{ ${before}${first}`);
    code.appendLeft(body.end, `${after} }`);
  } else {
    const name = kind === "declaration" && (node as t.FunctionDeclaration).id;
    if (name) code.update(span(name).start, span(name).end, "");
    code.prependRight(start, before).appendLeft(end, after);
  }
}

export function splice(text: string, program: t.Program, plan: Plan<t.Node>): MagicString {
  const code = new MagicString(text);
  for (const edit of plan.edits) apply(code, edit);
  // After the file's opening comments, since tools look there for pragmas such as `@jsx` and `@ts-nocheck`.
  const separator = program.directives.length > 0 ? ";" : "";
  code.appendLeft(span(program.body[0]).start, `${separator}${plan.header} `);
  return code.append(`\n${plan.footer}\n`);
}
