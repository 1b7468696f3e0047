// A worklet is a function that a later plugin copies to another thread, with the value of each outside name that it uses.
// Our names would be among those, and the copy could not call our functions from there. So a worklet is left as it is.
import { unwrap } from "./callees.ts";
import { type Item, is, type Source } from "./outline.ts";

export const WORKLET_IS_UNTIMED =
  "@timed: a worklet runs untimed, since its copy cannot reach the runtime; tag the function that schedules it";

/** Of Reanimated, Lynx and TypeGPU. */
const DIRECTIVES = ["worklet", "main thread", "use gpu"];
const CLASS_MARKER = "__workletClass";

const PACKAGES = /["']react-native-(reanimated|worklets|gesture-handler)\b/;
/**
 * The functions of those packages whose callbacks need no directive. Other code uses such names too, so they count
 * only in a file that names one of the packages. In any other file, a worklet needs the directive.
 */
const TAKERS = [
  /^use(Animated\w+|DerivedValue|FrameCallback|WorkletCallback|Handler|\w+Gesture)$/,
  /^(create(AnimatedPropAdapter|WorkletRuntime|Shareable)|registerCustomSerializable)$/,
  /^with(Timing|Spring|Decay|Repeat|Callback)$/,
  /^(run|schedule|execute)On(UI|Runtime)/,
  /^on(Begin|Start|End|Finalize|Update|Change|Touches\w+)$/,
];

/** What is passed to one of the takers, in place or by name. A name stands for all that the file declares under it. */
function passedToTakers<N>(source: Source<N>): Item<N>[] {
  const { outline, syntax } = source;
  const declared = new Map<string | undefined, N[]>();
  const values = new Set<N>();
  const declare = (name: string | undefined, node: N): void => {
    if (!declared.get(name)?.push(node)) declared.set(name, [node]);
  };
  for (const { node, shape } of outline.items) {
    if (shape.kind === "function" && shape.form === "declaration") declare(shape.name, node);
    else if (shape.kind === "binding" && shape.role !== "member") declare(shape.name, node);
    else if (shape.kind === "call") {
      const called = syntax.access(unwrap(source, shape.target))?.key ?? "";
      if (TAKERS.some((taker) => taker.test(called))) for (const arg of shape.args) values.add(arg);
    }
  }
  // The set grows as the loop follows names and the members of objects.
  for (const node of values) {
    const item = outline.byNode.get(node);
    const step = syntax.access(node);
    if (step && step.object === undefined) {
      for (const each of declared.get(step.key) ?? []) values.add(each);
      declared.delete(step.key);
    } else if (is(item, "binding") && item.shape.value !== undefined) values.add(item.shape.value);
    else if (is(item, "group")) for (const each of item.shape.inner) values.add(each);
    else if (is(item, "object")) for (const member of item.children) values.add(member.node);
  }
  return [...values].flatMap((node) => outline.byNode.get(node) ?? []).filter((item) => is(item, "function"));
}

/** The worklets of a file, and all that is inside them. */
export function findWorklets<N>(source: Source<N>): Set<Item<N> | undefined> {
  const { text, root, outline, syntax } = source;
  const hasDirective = (body: N | undefined): boolean =>
    body !== undefined && syntax.directives(body).some((directive) => DIRECTIVES.includes(directive));
  if (hasDirective(root)) return new Set(outline.items);
  const found = new Set<Item<N> | undefined>(PACKAGES.test(text) ? passedToTakers(source) : []);
  for (const item of outline.items) {
    const isMarked = is(item, "class")
      ? item.children.some((member) => is(member, "binding") && member.shape.name === CLASS_MARKER)
      : is(item, "function") && hasDirective(item.shape.body);
    if (isMarked || found.has(item.parent)) found.add(item);
  }
  return found;
}
