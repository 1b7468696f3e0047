// Makes the samplers, and adds their estimates to a snapshot.
import type { Row } from "../../model/types.ts";
import { shared } from "../../platform/shared.ts";
import type { TimedFunction } from "../../record/functions.ts";
import { type Extension, extensions } from "../../record/snapshot.ts";
import { type Maker, type RowSite, richMaker } from "../site.ts";
import { AwaitingSampler } from "./awaiting.ts";
import { type Estimated, holdWithinCallers, holdWithinRun } from "./bounds.ts";
import { additionTo, addToRow } from "./estimate.ts";
import { NestingSampler } from "./nesting.ts";
import { OverlappingSampler } from "./overlapping.ts";
import { type Rule, samplers } from "./sampler.ts";

function addEstimates(rows: Map<number, Row>): void {
  const all = [...samplers].flatMap((sampler): Estimated[] => {
    const row = rows.get(sampler.at);
    return row ? [{ sampler, row, addition: additionTo(row, sampler.estimate.at) }] : [];
  });
  holdWithinCallers(all, rows);
  holdWithinRun(all, [...rows.values()]);
  for (const { row, addition } of all) addToRow(row, addition);
}

const estimates = shared<Extension>("estimates", {
  amend: (_, rows) => addEstimates(rows),
  reset() {
    for (const sampler of samplers) sampler.reset();
  },
});

export function sampleBy(createRule: (fn: TimedFunction) => Rule, { kind, make }: Maker<RowSite>): Maker {
  const Kind = kind === "plain" ? NestingSampler : kind === "awaited" ? AwaitingSampler : OverlappingSampler;
  // First, because other extensions read the estimated rows.
  if (extensions[0] !== estimates) extensions.unshift(estimates);
  return richMaker(kind, (fn, by, listener) => new Kind(make(fn, by, listener), kind, createRule));
}
