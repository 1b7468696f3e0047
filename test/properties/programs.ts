// Generates programs whose functions call each other. Each function is given its depth and its caller's name.
import fc from "fast-check";

const KEYWORDS = {
  plain: "function",
  promising: "function",
  async: "async function",
  generator: "function*",
  asyncGenerator: "async function*",
};
type Kind = keyof typeof KEYWORDS;

const step = fc.record({
  what: fc.constantFrom("work", "work", "call", "call", "call", "loop", "loop", "throw", "pause", "callback", "tail"),
  callee: fc.nat(),
  way: fc.nat(),
  ms: fc.constantFrom(2 ** -14, 2 ** -10, 2 ** -3, 1, 8),
  period: fc.constantFrom(1, 1, 2, 3, 50),
});

export const program = fc.array(
  fc.record({
    kind: fc.constantFrom<Kind>(
      "plain",
      "plain",
      "plain",
      "promising",
      "promising",
      "async",
      "async",
      "generator",
      "asyncGenerator",
    ),
    options: fc.constantFrom("", "", "every=2", "every=3", "every=7", "every=auto", "every=auto", "by=d every=2"),
    hasLines: fc.constantFrom(false, false, true),
    steps: fc.array(step, { minLength: 1, maxLength: 5 }),
  }),
  { minLength: 2, maxLength: 6 },
);
export type Program = typeof program extends fc.Arbitrary<infer Value> ? Value : never;

/** The ways in which a function of one kind may use the result of a call. Each leaves no call unfinished. */
function uses(call: string, callee: Kind, caller: Kind): string[] {
  const awaits = caller.startsWith("async");
  const yields = caller === "asyncGenerator" || (caller === "generator" && callee === "generator");
  if (callee === "plain") return [`log(${call});`];
  if (callee === "promising" || callee === "async") {
    const waiting = [`log(await ${call});`, `await Promise.allSettled([${call}, ${call}]);`];
    return [`leave(${call});`, ...(awaits ? [...waiting, ...waiting] : [])];
  }
  const delegating = yields ? [`yield* ${call};`] : [];
  if (callee === "asyncGenerator" && !awaits) return [`leave(drain(${call}));`];
  const loop = `for ${callee === "generator" ? "" : "await "}(const each of ${call})`;
  return [`${loop} log(each);`, `${loop} break;`, ...delegating];
}

/** `id` keeps its names apart from those of other programs in the file. */
export function sourceOf(functions: Program, id: number): string {
  const nameOf = (index: number) => `p${id}f${index % functions.length}`;
  const declarations = functions.map(({ kind, options, hasLines, steps }, index) => {
    const name = nameOf(index);
    const statements = steps.map(({ what, callee, way, ms, period }) => {
      const calleeKind = functions[callee % functions.length].kind;
      const call = `${nameOf(callee)}(d + 1, "${name}")`;
      const ways = uses(call, calleeKind, kind);
      const guarded = `try { ${ways[way % ways.length]} } catch (error) { log(error); ${way % 3 ? "" : "throw error;"} }`;
      const pauses = [
        ...(kind.startsWith("async") ? [`await sleep(${ms})`] : []),
        ...(/enerator/.test(kind) ? ["yield n"] : []),
        ...(kind === "promising" ? returnsLater(name, ms) : []),
      ];
      const canWait = kind === "async" || kind === "promising";
      const later = `sleep(${ms}).then(() => ${nameOf(callee)}(d + 1, "callback"))`;
      const code = {
        // `every=auto` skips calls only of a function that is short on the whole.
        work: `work("${name}", ${options === "every=auto" && period < 50 ? ms / 2 ** 12 : ms});`,
        call: `if (hasFuel(d)) ${guarded}`,
        loop: `for (let i = 0; i < ${turnsFor(calleeKind)} && hasFuel(d); i++) ${guarded}`,
        throw: `if (n % 4 === 3) throw "from ${name}";`,
        pause: `${pauses[way % pauses.length] ?? ""};`,
        callback: calleeKind === "plain" ? `if (hasFuel(d)) ${kind === "async" ? "await" : ""} leave(${later});` : ";",
        tail: canWait && /^(async|promising)$/.test(calleeKind) ? `if (hasFuel(d)) return ${call};` : ";",
      }[what];
      return `if (n % ${period} === 0) { ${code} }`;
    });
    const tag = `@timed ${kind === "promising" && index % 2 ? "await" : ""} ${options} ${hasLines ? "lines" : ""}`;
    return `/** ${tag} */ ${KEYWORDS[kind]} ${name}(d, from) { const n = enter("${name}", from); ${statements.join("\n")} return n; }`;
  });
  const roots = functions.map(({ kind }, index) => {
    const [use] = uses(`${nameOf(index)}(0, "top")`, kind, "plain");
    return `refuel(); for (let i = 0; i < ${index === 0 ? 8 : index % 2}; i++) try { ${use} } catch (error) { log(error); }`;
  });
  return `${declarations.join("\n")}\nawait play(() => { ${roots.join(" ")} });`;
}

function returnsLater(name: string, ms: number): string[] {
  const promises = [`sleep(${ms})`, `sleep(${ms}).then(() => Promise.reject("from ${name}"))`, "Promise.resolve(n)"];
  return promises.map((promise) => `return ${promise}`);
}

/** Enough calls of a plain function for `every=auto` to begin to skip. */
function turnsFor(callee: Kind): number {
  return callee === "plain" ? 700 : 5;
}

/** What the programs call. Time moves only by `work`, and to the next `sleep` when nothing else is left to run. */
export const DRIVER = `import { reset, snapshot } from "ts-timed";
  let facts, fuel, timers;
  const enter = (name, from) => {
    const own = (facts.functions[name] ??= { calls: 0, workMs: 0, callers: {} });
    own.callers[from] = true;
    return own.calls++;
  };
  const work = (name, ms) => { tick(ms); facts.functions[name].workMs += ms; log(name); };
  const log = (value) => { for (const each of performance.now() + " " + value) facts.digest = (facts.digest * 31 + each.charCodeAt(0)) | 0; };
  const hasFuel = (depth) => depth < 5 && fuel-- > 0;
  const refuel = () => { fuel = 1500; };
  const leave = (promise) => Promise.resolve(promise).catch(log);
  const drain = async (generator) => { for await (const each of generator) log(each); };
  const sleep = (ms) => new Promise((resolve) => timers.push({ at: performance.now() + ms, resolve }));
  async function play(start) {
    facts = { functions: {}, digest: 0 };
    timers = [];
    reset();
    const startMs = performance.now();
    start();
    for (await turn(); timers.length > 0; await turn()) {
      const soonest = timers.reduce((least, { at }) => Math.min(least, at), Infinity);
      tick(Math.max(0, soonest - performance.now()));
      const [all, now] = [timers, performance.now()];
      timers = all.filter(({ at }) => at > now);
      for (const { at, resolve } of all) if (at <= now) resolve();
    }
    show({ facts: { ...facts, runMs: performance.now() - startMs }, snapshot: snapshot() });
  }`;
