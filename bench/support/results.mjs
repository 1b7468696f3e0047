export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function verdict(value, limit) {
  return value <= limit ? "met" : "MISSED";
}

/** The first row holds the titles. */
export function printTable(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column] ?? "").length)));
  console.log(`\n${title}\n`);
  for (const row of rows) {
    const cells = widths.map((width, column) => String(row[column] ?? "")[column ? "padStart" : "padEnd"](width));
    console.log(`  ${cells.join("   ").trimEnd()}`);
  }
}

/** Runs each job once a round, in an order that turns, and gives each one's times in milliseconds. */
export function interleave(jobs, rounds) {
  const names = Object.keys(jobs);
  const times = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      const name = names[(turn + round) % names.length];
      const start = performance.now();
      jobs[name]();
      times[name].push(performance.now() - start);
    }
  }
  return times;
}

/** The median of the ratios within rounds, which a slow spell of the machine moves least. */
export function pairedRatio(times, baseTimes) {
  return median(times.map((time, round) => time / baseTimes[round]));
}
