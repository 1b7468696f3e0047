// The name of a statement: its text with `?` for each value, and with no comments. SQL libraries for JavaScript refuse a
// statement that is cut off or wrong, or know one dialect. This reads only where literals and comments begin and end.
import { remembered } from "./remembered.ts";

export type Dialect = "postgres" | "mysql" | "sqlite";

/** In characters. Only so much of a statement is read, and a longer name loses its middle. */
const MOST_READ = 65_536;
const KEPT = { head: 1400, tail: 600 };

const WORD = String.raw`[\w$\x80-\uffff]`;
const PLAIN_STRING = "'[^']*(?:''[^']*)*'";
const escapedString = (quote: string): string =>
  String.raw`${quote}[^${quote}\\]*(?:(?:\\[^]|${quote}${quote})[^${quote}\\]*)*${quote}`;
const NUMBER = String.raw`(?<!${WORD}|["\`\]])\.?\d(?:[eE][+-]\d|[\w.])*`;
const CONSTANT = String.raw`(?<!${WORD}|\.|\bis\s|\bnot\s)(?:true|false|null)(?!${WORD})`;

/** PostgreSQL's dollar quotes and block comments have only their start here. */
const SYNTAX: Record<Dialect, Record<"identifier" | "comment" | "string" | "parameter", string>> = {
  postgres: {
    identifier: '"[^"]*"',
    comment: String.raw`--[^\n\r]*|/\*`,
    string: String.raw`(?<!${WORD})(?:e${escapedString("'")}|(?:[bnx]|u&)${PLAIN_STRING}|\$(?:[a-z_\x80-\uffff][\w\x80-\uffff]*)?\$)|${PLAIN_STRING}`,
    parameter: String.raw`(?<!${WORD})\$\d+`,
  },
  mysql: {
    identifier: "`[^`]*`",
    comment: String.raw`(?:#|--(?![!-~]))[^\n]*|/\*[^]*?(?:\*/|$)`,
    string: `(?:(?<!${WORD})(?:[bnx]|_[a-z\\d]{3,10}))?(?:${escapedString("'")}|${escapedString('"')})`,
    parameter: String.raw`\?`,
  },
  sqlite: {
    identifier: String.raw`"[^"]*"|\`[^\`]*\`|\[[^[\]]*\]`,
    comment: String.raw`--[^\n]*|/\*[^]*?(?:\*/|$)`,
    string: `(?:(?<!${WORD})x)?${PLAIN_STRING}`,
    parameter: String.raw`\?\d*|(?<!${WORD})[:@$]${WORD}+`,
  },
};

/** The groups are: an identifier, a comment, a string, another value, and a quote or backslash that belongs to no string. */
function tokensOf({ identifier, comment, string, parameter }: (typeof SYNTAX)[Dialect]): RegExp {
  return new RegExp(`(${identifier})|(${comment})|(${string})|(${parameter}|${NUMBER}|${CONSTANT})|(['"\`\\\\])`, "gi");
}

const TOKENS = { postgres: tokensOf(SYNTAX.postgres), mysql: tokensOf(SYNTAX.mysql), sqlite: tokensOf(SYNTAX.sqlite) };
const COMMENT_MARKS = /\/\*|\*\//g;

/** PostgreSQL's block comments nest. */
function endOfComment(text: string, from: number): number {
  COMMENT_MARKS.lastIndex = from;
  for (let depth = 1; depth > 0; ) {
    const mark = COMMENT_MARKS.exec(text);
    if (!mark) return text.length;
    depth += mark[0] === "/*" ? 1 : -1;
  }
  return COMMENT_MARKS.lastIndex;
}

/**
 * A quote that is never closed, or a stray backslash, shows that some string has not ended where it seemed to: the text
 * is wrong, or the server has another rule for escapes. Then nothing after the first string is kept.
 */
function withoutValues(text: string, dialect: Dialect): { masked: string; isWhole: boolean } {
  const tokens = TOKENS[dialect];
  let masked = "";
  let toFirstString: string | undefined;
  tokens.lastIndex = 0;
  for (let from = 0; ; from = tokens.lastIndex) {
    const found = tokens.exec(text);
    if (!found) return { masked: masked + text.slice(from), isWhole: true };
    const [token, identifier, comment, string, , stray] = found;
    masked += text.slice(from, found.index) + (identifier ?? (comment ? " " : "?"));
    if (string ?? stray) toFirstString ??= masked;
    const closedAt = string?.[0] === "$" ? text.indexOf(token, tokens.lastIndex) : undefined;
    if (stray || closedAt === -1) return { masked: toFirstString as string, isWhole: false };
    if (closedAt) tokens.lastIndex = closedAt + token.length;
    else if (comment === "/*") tokens.lastIndex = endOfComment(text, tokens.lastIndex);
  }
}

/** The space and the sign of a value, lists, and the names that ORMs make up for savepoints. */
const tidied = remembered((masked) =>
  masked
    .replace(/\s{2,}|[^\S ]/g, " ")
    .replace(/[+-] ?\?(?<=(?:[=<>(,[]|\b(?:select|and|or|between|then|else)) ?[+-] ?\?)/gi, "?")
    .replace(/(\?(?:::\w{1,20})?)(?: ?, ?\1(?![:\w]))+/g, "$1")
    .replace(/(\((?:[^()]|\([^()]*\)){1,500}\))(?: ?, ?\1)+/g, "$1")
    .replace(/\b(savepoint|rollback to(?: savepoint)?) (?:"[^"]*"|`[^`]*`|\w+)/gi, "$1 ?")
    .replace(/^ | ?; ?$| $/g, ""),
);

function nameOf(text: string, dialect: Dialect): string {
  const { masked, isWhole } = withoutValues(text.slice(0, MOST_READ), dialect);
  // A long statement is mostly a list. Up to the list's first value, it has one name wherever it was cut off.
  const kept = text.length > MOST_READ ? masked.slice(0, masked.indexOf("?") + 1 || KEPT.head) : masked;
  const name = tidied(kept) + (isWhole && text.length <= MOST_READ ? "" : " ...");
  const isLong = name.length > KEPT.head + KEPT.tail;
  return (isLong ? `${name.slice(0, KEPT.head)} ... ${name.slice(-KEPT.tail)}` : name).toWellFormed() || "(empty)";
}

const NAMERS = {
  postgres: remembered((text) => nameOf(text, "postgres")),
  mysql: remembered((text) => nameOf(text, "mysql")),
  sqlite: remembered((text) => nameOf(text, "sqlite")),
};

export function statementName(text: string, dialect: Dialect): string {
  return NAMERS[dialect](text);
}
