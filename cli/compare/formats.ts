import { formatName, printable } from "../../runtime/format.ts";
import { type GridColumn, renderGrid, wrap } from "../../runtime/grid.ts";
import { formatTime } from "../../runtime/table.ts";
import type { Row } from "../../runtime/types.ts";
import { jsonList } from "../json.ts";
import { code, type MarkdownColumn, markdownTable } from "../markdown.ts";
import { stdoutTerminal } from "../output.ts";
import { type Finding, VERDICTS } from "./judge.ts";
import { figureOf, METRICS } from "./metrics.ts";

export interface Comparison {
  findings: Finding[];
  metric: keyof typeof METRICS;
  threshold: number;
  /** False when no function has a figure on both sides. */
  comparable: boolean;
}

const UNSURE = "Unsure means beyond the threshold, but not beyond noise. More calls or more runs may settle it.";
/** A comment on a pull request holds 65,536 characters. */
const MOST_MARKDOWN_ROWS = 100;

function summary({ findings, metric, threshold, comparable }: Comparison): [headline: string, detail: string] {
  const counts = VERDICTS.map((verdict) => findings.filter((each) => each.verdict === verdict).length);
  const [slower] = counts;
  const passed = comparable ? "No regression found." : "Nothing could be compared.";
  const tally = VERDICTS.flatMap((verdict, index) => (counts[index] > 0 ? `${counts[index]} ${verdict}` : []));
  return [
    slower > 0 ? `${slower} ${slower === 1 ? "regression" : "regressions"}.` : passed,
    `By ${metric}, with a threshold of ${Number((threshold * 100).toPrecision(6))}%: ${tally.join(", ")}.`,
  ];
}

/** Those with something to say. */
function listed({ findings }: Comparison): Finding[] {
  return findings.filter((each) => each.verdict !== "same" || each.notes.length > 0);
}

type Column = MarkdownColumn<Finding> & Omit<GridColumn, "cells">;

function columnsFor({ metric }: Comparison, shown: Finding[], userText: (text: string) => string): Column[] {
  const time = (row: Row | undefined): string => (row ? formatTime(row, METRICS[metric].field) : "-");
  const calls = ({ base, head, row }: Finding): string | number =>
    base && head && base.calls !== head.calls ? `${base.calls} to ${head.calls}` : row.calls;
  const percent = ({ change }: Finding): string =>
    change === null ? "-" : `${change < 0 ? "-" : "+"}${Math.abs(change * 100).toFixed(0)}%`;
  const note: Column = { title: "note", cell: (each) => each.notes.join("; "), text: true, cut: "end" };
  return [
    { title: "verdict", cell: (each) => each.verdict, text: true, cut: "end" },
    { title: "function", cell: ({ row }) => userText(formatName(row.name, row.by)), text: true, cut: "end" },
    { title: "base", cell: (each) => time(each.base) },
    { title: "head", cell: (each) => time(each.head) },
    { title: "change", cell: percent },
    { title: "calls", cell: calls, dropOrder: 1 },
    { title: "where", cell: ({ row }) => userText(`${row.file}:${row.line}`), text: true, cut: "start", dropOrder: 2 },
    ...(shown.some((each) => each.notes.length > 0) ? [note] : []),
  ];
}

function table(comparison: Comparison): string[] {
  const terminal = stdoutTerminal();
  const shown = listed(comparison);
  const grid = columnsFor(comparison, shown, printable).map((column) => ({
    ...column,
    cells: [column.title, ...shown.map((each) => String(column.cell(each)))],
  }));
  return [
    ...(shown.length > 0 ? [...renderGrid(grid, terminal), ""] : []),
    ...(shown.some((each) => each.verdict === "unsure") ? wrap(UNSURE, terminal.width) : []),
    ...wrap(summary(comparison).join(" "), terminal.width),
  ].map((line) => `${line}\n`);
}

function* markdown(comparison: Comparison): Generator<string> {
  function* section(findings: Finding[]): Generator<string> {
    if (findings.length === 0) return;
    yield "\n";
    yield* markdownTable(columnsFor(comparison, findings, code), findings.slice(0, MOST_MARKDOWN_ROWS));
    if (findings.length > MOST_MARKDOWN_ROWS) yield `\nAnd ${findings.length - MOST_MARKDOWN_ROWS} more.\n`;
  }
  const [headline, detail] = summary(comparison);
  const unsure = listed(comparison).filter((each) => each.verdict === "unsure");
  yield `**${headline}** ${detail}\n`;
  yield* section(listed(comparison).filter((each) => each.verdict !== "unsure"));
  if (unsure.length === 0) return;
  yield `\n<details><summary>${unsure.length} unsure</summary>\n\n${UNSURE}\n`;
  yield* section(unsure);
  yield "\n</details>\n";
}

function* json({ findings, metric, threshold }: Comparison): Generator<string> {
  const entries = findings.map(({ row: { name, file, line, labels, by }, base, head, verdict, change, notes }) => ({
    name,
    file,
    line,
    labels,
    by,
    verdict,
    baseMs: figureOf(base, METRICS[metric]),
    headMs: figureOf(head, METRICS[metric]),
    change,
    baseCalls: base?.calls ?? 0,
    headCalls: head?.calls ?? 0,
    notes,
  }));
  yield `{"metric":"${metric}","threshold":${threshold},"functions":`;
  yield* jsonList(entries);
  yield "}\n";
}

export const FORMATS = { table, markdown, json } satisfies Record<string, (of: Comparison) => Iterable<string>>;
