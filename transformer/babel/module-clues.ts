// What a file's own syntax says about its kind of module.
import type * as t from "@babel/types";
import type { CommonJsUse, ModuleClues } from "../core/module-kind.ts";
import { nodesIn, walk } from "../core/walk.ts";
import { forEachChild } from "./syntax.ts";

function usesImportMeta(program: t.Program, text: string): boolean {
  if (program.sourceType === "script" || !text.includes("import.meta")) return false;
  return nodesIn(program, forEachChild).some((node) => node.type === "MetaProperty" && node.meta.name === "import");
}

/** Whether nothing is left of a statement once types are stripped. */
function isErased(node: t.Node): boolean {
  if ("importKind" in node && node.importKind === "type") return true;
  if ("exportKind" in node && node.exportKind === "type") return true;
  if ("declare" in node && node.declare) return true;
  if ("declaration" in node && node.declaration) return isErased(node.declaration);
  if (node.type === "TSModuleDeclaration") return !node.body || isErased(node.body);
  if (node.type === "TSModuleBlock") return node.body.every(isErased);
  return /^TS(Interface|TypeAlias)Declaration$|^TSDeclareFunction$/.test(node.type);
}

function moduleSyntaxOf(program: t.Program, text: string): ModuleClues["moduleSyntax"] {
  const declarations = program.body.filter((node) => /^(Import|Export\w+)Declaration$/.test(node.type));
  if (!declarations.every(isErased) || program.extra?.topLevelAwait || usesImportMeta(program, text)) return "values";
  return declarations.length > 0 ? "types" : undefined;
}

const HAS_OWN_THIS = /^(FunctionDeclaration|FunctionExpression|ObjectMethod|ClassBody)$/;
const COMMONJS_NAMES = ["module", "exports", "require"];

/** The names that a function or block declares for itself. It leaves out those in patterns, which are rare. */
function declaredIn(node: t.Node): string[] {
  const statements = node.type === "Program" || node.type === "BlockStatement" ? node.body : [];
  const declared = statements.flatMap((statement): unknown[] => {
    if (statement.type === "FunctionDeclaration") return [statement.id];
    if (statement.type !== "VariableDeclaration" || statement.declare) return [];
    // At the top of a CommonJS file, `var exports` is still the one that it was given.
    return node.type === "Program" && statement.kind === "var" ? [] : statement.declarations.map(({ id }) => id);
  });
  const identifiers = [...declared, ...("params" in node ? node.params : [])] as Partial<t.Identifier>[];
  const names = identifiers.flatMap(({ name = "" }) => (COMMONJS_NAMES.includes(name) ? name : []));
  return HAS_OWN_THIS.test(node.type) ? [...names, "this"] : names;
}

/** A key or a property, whose name refers to no variable. */
function isLabel(node: t.Node, parent: t.Node): boolean {
  if ("computed" in parent && parent.computed) return false;
  return ("key" in parent && parent.key === node) || ("property" in parent && parent.property === node);
}

function commonJsUseOf(program: t.Program): CommonJsUse {
  let isUsed = false;
  let isOptional = false;
  const top = { parent: program as t.Node, hidden: [] as string[] };
  walk<t.Node, typeof top>(program, forEachChild, top, (node, { parent, hidden }) => {
    const name = node.type === "Identifier" ? node.name : node.type === "ThisExpression" ? "this" : "";
    if (name === "this" && !hidden.includes(name)) isOptional = true;
    else if (COMMONJS_NAMES.includes(name) && !hidden.includes(name) && !isLabel(node, parent)) {
      if (parent.type === "UnaryExpression" && parent.operator === "typeof") isOptional = true;
      else isUsed = true;
    }
    isUsed ||= node.type === "TSExternalModuleReference" || node.type === "TSExportAssignment";
    const declared = declaredIn(node);
    return { parent: node, hidden: declared.length > 0 ? [...new Set([...hidden, ...declared])] : hidden };
  });
  return isOptional ? "optional" : isUsed ? "needed" : "none";
}

export function moduleCluesOf(program: t.Program, text: string): ModuleClues {
  return { moduleSyntax: moduleSyntaxOf(program, text), commonJsUse: () => commonJsUseOf(program) };
}
