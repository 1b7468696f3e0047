import { isUnfollowed } from "../../runtime/model/figures.ts";
import type { Row } from "../../runtime/model/types.ts";
import { formatFigure } from "../../runtime/text/columns.ts";
import { formatPlace, rowName } from "../../runtime/text/format.ts";
import { type Column, renderGrid, wrap } from "../../runtime/text/grid.ts";
import { jsonPieces } from "../json.ts";
import { code, markdownTable } from "../markdown.ts";
import { terminalAt } from "../output.ts";
import { begunCalls } from "./begun.ts";
import { DOUBTS } from "./doubts.ts";
import { type Finding, VERDICTS } from "./judge.ts";
import { figureOf, METRICS } from "./metrics.ts";

export interface Comparison {
  findings: Finding[];
  metric: keyof typeof METRICS;
  threshold: number;
  /** False when no function has a figure on both sides. */
  comparable: boolean;
  /** 0.3 when nearly all functions are about 30% slower. */
  sharedChange: number | undefined;
}

/** A comment on a pull request holds 65,536 characters. This leaves room for the words round the tables, and the user's. */
const MARKDOWN_TABLE_BYTES = 60_000;
const MOST_MARKDOWN_ROWS = 100;
const LONGEST_MARKDOWN_NAME = 200;

function percent(change: number): string {
  return `${change < 0 ? "-" : "+"}${Math.abs(change * 100).toFixed(0)}%`;
}

function machineWarning({ sharedChange }: Comparison): string[] {
  if (sharedChange === undefined) return [];
  return [
    `Nearly all functions moved alike, by about ${percent(sharedChange)}, so the machine may be the cause. Measure both sides again on one machine, taking turns.`,
  ];
}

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

/** What would decide each kind of doubt that the findings have. */
function advice({ findings }: Comparison): string[] {
  return Object.entries(DOUBTS)
    .filter(([doubt]) => findings.some((each) => each.doubt === doubt))
    .map(([doubt, text]) => `Unsure, ${doubt}: ${text}`);
}

function notesOf({ doubt, notes }: Finding): string[] {
  return doubt ? [doubt, ...notes] : notes;
}

/** Those with something to say. */
function listed({ findings }: Comparison): Finding[] {
  return findings.filter((each) => each.verdict !== "same" || each.notes.length > 0);
}

function columnsFor({ metric }: Comparison, shown: Finding[], quote: (text: string) => string): Column<Finding>[] {
  const figure = (row: Row | undefined): string =>
    metric === "calls" ? `${begunCalls(row)}` : row ? formatFigure(row, metric) : "-";
  const totals = ({ base, head }: Finding): string =>
    [base, head].map((row) => (row ? formatFigure(row, "total") : "-")).join(" to ");
  const calls = ({ base, head, row }: Finding): string =>
    base && head && base.calls !== head.calls ? `${base.calls} to ${head.calls}` : `${row.calls}`;
  const note: Column<Finding> = { title: "note", cell: (each) => notesOf(each).join("; "), cut: "end" };
  return [
    { title: "verdict", cell: (each) => each.verdict, cut: "end" },
    { title: "function", cell: ({ row }) => quote(rowName(row)), cut: "end" },
    { title: "base", cell: (each) => figure(each.base) },
    { title: "head", cell: (each) => figure(each.head) },
    { title: "change", cell: ({ change }) => (change === null ? "-" : percent(change)) },
    metric === "calls" ? { title: "total", cell: totals } : { title: "calls", cell: calls },
    { title: "where", cell: ({ row }) => quote(formatPlace(row)), cut: "start" },
    ...(shown.some((each) => notesOf(each).length > 0) ? [note] : []),
  ];
}

function table(comparison: Comparison): string[] {
  const terminal = terminalAt();
  const shown = listed(comparison);
  const grid = renderGrid(columnsFor(comparison, shown, String), shown, terminal, ["total", "calls", "where"]);
  const notes = [...advice(comparison), summary(comparison).join(" "), ...machineWarning(comparison)];
  return [...(shown.length > 0 ? [...grid, ""] : []), ...wrap(notes, terminal)].map((line) => `${line}\n`);
}

/** Both ends stay, since a `by` value or a line number tells rows apart at the end. */
function shortCode(text: string): string {
  const characters = [...text];
  const half = LONGEST_MARKDOWN_NAME / 2;
  if (characters.length > LONGEST_MARKDOWN_NAME) characters.splice(half, characters.length - 2 * half + 1, "…");
  return code(characters.join(""));
}

function* markdown(comparison: Comparison): Generator<string> {
  let bytesLeft = MARKDOWN_TABLE_BYTES;
  function* section(findings: Finding[]): Generator<string> {
    const first = findings.slice(0, MOST_MARKDOWN_ROWS);
    const [titles, rule, ...rows] = markdownTable(columnsFor(comparison, first, shortCode), first);
    const fitting = rows.filter((row) => {
      bytesLeft -= Buffer.byteLength(row);
      return bytesLeft >= 0;
    });
    if (fitting.length > 0) yield* ["\n", titles, rule, ...fitting];
    if (findings.length > fitting.length) yield `\nAnd ${findings.length - fitting.length} more.\n`;
  }
  const [headline, detail] = summary(comparison);
  const unsure = listed(comparison).filter((each) => each.verdict === "unsure");
  yield `**${headline}** ${detail}\n`;
  yield* machineWarning(comparison).map((text) => `\n${text}\n`);
  yield* section(listed(comparison).filter((each) => each.verdict !== "unsure"));
  if (unsure.length === 0) return;
  yield `\n<details><summary>${unsure.length} unsure</summary>\n\n`;
  yield* advice(comparison).map((text) => `- ${text}\n`);
  yield* section(unsure);
  yield "\n</details>\n";
}

function json({ findings, metric, threshold, sharedChange }: Comparison): Iterable<string> {
  const timeMetric = METRICS[metric === "calls" ? "total" : metric];
  const functions = findings.map((finding) => {
    const { row, base, head, verdict, doubt, change } = finding;
    const { name, kind, context, file, line, source, labels, by } = row;
    return {
      ...{ name, kind, context, file, line, source, labels, by },
      verdict,
      baseMs: figureOf(base, timeMetric),
      headMs: figureOf(head, timeMetric),
      unfollowed: [base, head].some((each) => each && isUnfollowed(each)) || undefined,
      change,
      baseCalls: begunCalls(base),
      headCalls: begunCalls(head),
      notes: notesOf(finding),
      advice: doubt && DOUBTS[doubt],
    };
  });
  return jsonPieces({ metric, threshold, sharedChange, functions });
}

export const FORMATS = { table, markdown, json } satisfies Record<string, (of: Comparison) => Iterable<string>>;
