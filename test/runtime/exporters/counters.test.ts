// A monitoring system takes a counter that falls for a restart.
import { expect, test } from "vitest";
import { run } from "../../support/programs.ts";

test.each(["every=7", "every=auto"])("nothing exported falls, alone or merged, with %s", (every) => {
  const { shown } = run(`import { merge, reset, snapshot } from "ts-timed";
    import { metricProducer } from "ts-timed/otel"; import { prometheusText } from "ts-timed/prometheus";
    let seed = 1; const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
    const spend = () => tick(random() * (random() < 0.02 ? 0.01 : 0.0005));
    /** @timed ${every} */ function leaf() { spend(); }
    /** @timed ${every} */ function tree(depth) { spend(); if (depth > 0) tree(depth - 1); }
    /** @timed ${every} */ async function later() { spend(); await 0; leaf(); }
    /** @timed */ function caller() { spend(); leaf(); tree(2); }
    caller(); await later(); const other = snapshot(); reset();

    const producer = metricProducer(), highest = new Map(), fell = new Set();
    function note(key, value) { if (value < highest.get(key)) fell.add(key); highest.set(key, value); }
    for (let round = 0; round < 1500; round++) {
      caller(); await later();
      if (round > 20 && round < 1470) continue;
      for (const [from, text] of [["own", prometheusText()], ["merged", prometheusText(merge(other, snapshot()))]]) {
        for (const [, key, value] of text.matchAll(/^(\\w+(?:sum|total).*) (.*)/gm)) note(from + " " + key, Number(value));
      }
      for (const { descriptor, dataPoints } of (await producer.collect()).resourceMetrics.scopeMetrics[0].metrics) {
        for (const { attributes, value } of dataPoints) note(descriptor.name + " " + attributes["code.function.name"], value.sum ?? value);
      }
    }
    show([highest.size, [...fell]]);`);
  expect(shown).toEqual([[48, []]]);
});

test("the self time of a cold first call is not multiplied into a counter", () => {
  const { shown } = run(`import { prometheusText } from "ts-timed/prometheus";
    /** @timed every=10 */ function f(i) { tick(i ? 1 : 1000); }
    for (let i = 0; i < 11; i++) { f(i); tick(1e5); show(Number(/self_busy_seconds_total{.* (.*)/.exec(prometheusText())[1])); }`);
  expect(shown).toEqual([...Array(10).fill(1), 1.01]);
});
