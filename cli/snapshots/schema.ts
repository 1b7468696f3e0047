// The shape of a snapshot. The message of a schema says what its value must be.
import * as v from "valibot";
import type * as model from "../../runtime/model/types.ts";
import type { StoredRow, StoredSnapshot } from "../../runtime/model/upgrade.ts";
import { MS_IN } from "../../runtime/text/format.ts";

/** A schema for every field of a type, so that a new field is a type error here until it has one. */
type Fields<Type> = { [Key in keyof Required<Type>]: v.GenericSchema<unknown, Type[Key]> };

const object = <Entries extends v.ObjectEntries>(entries: Entries) => v.object(entries, "an object");
const list = <Item extends v.GenericSchema>(item: Item) => v.array(item, "a list");

/** `v.record` would take a list, and pass over a key such as `constructor`. */
function isLabels(value: unknown): boolean {
  return value instanceof Object && !Array.isArray(value) && Object.values(value).every((each) => v.is(TEXT, each));
}

const TEXT = v.string("a string");
const COUNT = v.message(v.pipe(v.number(), v.safeInteger(), v.minValue(0)), "a whole number from 0 up");
/** The upper limit keeps sums finite. */
const TIME = v.message(v.pipe(v.number(), v.minValue(0), v.ltValue(1e18)), "a time in milliseconds from 0 up");
const MARK = v.optional(v.boolean("true or false")) as v.GenericSchema<true | undefined>;
/** Later releases may add notes, so any word will do. */
const NOTE = v.message(v.pipe(v.string(), v.regex(/^[a-z][a-z\d-]*$/)), "a word") as v.GenericSchema<model.Note>;
/** Later releases may add kinds too. */
const KIND = NOTE as v.GenericSchema as v.GenericSchema<model.IoKind>;
const PACKAGE = v.message(v.nullable(v.pipe(v.string(), v.nonEmpty())), "a package's name, or null");
const LOCATION = object({ file: TEXT, line: COUNT });

const PLACE = {
  name: TEXT,
  kind: v.optional(KIND),
  file: TEXT,
  line: COUNT,
  ordinal: v.optional(COUNT),
  context: v.optional(TEXT),
  source: v.optional(LOCATION),
} satisfies Fields<model.Place>;

const WAIT = { text: TEXT, pauses: COUNT, pausedMs: TIME } satisfies Fields<model.Wait>;

const LINE = object({
  line: COUNT,
  ...WAIT,
  hits: v.optional(COUNT),
  runMs: v.optional(TIME),
  turns: v.optional(COUNT),
  waits: v.optional(list(object(WAIT))),
} satisfies Fields<model.Line>);

const IDENTITY = {
  ...PLACE,
  labels: v.custom<model.Row["labels"]>(isLabels, "an object of strings"),
  by: v.message(v.nullable(v.union([v.string(), v.boolean(), v.pipe(v.number(), v.finite())])), "a plain value"),
  unit: v.optional(v.picklist(Object.keys(MS_IN) as model.Unit[], "ns, us, ms or s")),
} satisfies Fields<model.RowIdentity>;

const ROW = object({
  ...IDENTITY,
  calls: COUNT,
  errors: COUNT,
  slow: COUNT,
  totalMs: TIME,
  selfMs: v.nullable(TIME),
  busyMs: v.nullish(TIME),
  selfBusyMs: v.nullish(TIME),
  maxBlockMs: v.nullish(TIME),
  meanMs: TIME,
  minMs: TIME,
  maxMs: TIME,
  p50Ms: TIME,
  p90Ms: TIME,
  p99Ms: TIME,
  // A file may hold millions of pairs, which a schema would copy. `check.ts` reads them in place.
  histogram: v.custom<model.Histogram>(Array.isArray, "a list of [bucket, count] pairs"),
  notes: v.optional(list(NOTE)),
  sampling: v.optional(object({ timedMs: TIME, settledSelfMs: TIME })),
  lines: v.optional(list(LINE)),
  linesOf: v.optional(object({ calls: COUNT, ms: TIME, readMs: v.optional(TIME), fingerprint: v.optional(TEXT) })),
} satisfies Fields<StoredRow>);

const NODE = object({
  ...PLACE,
  parent: v.nullable(COUNT),
  calls: v.nullable(COUNT),
  errors: v.nullable(COUNT),
  totalMs: TIME,
  busyMs: v.nullable(TIME),
  selfBusyMs: v.nullable(TIME),
  sampled: MARK,
  sampledCallee: MARK,
  stoodDown: MARK,
  unfollowed: MARK,
  recursions: v.optional(list(object({ up: COUNT, calls: v.nullable(COUNT) }))),
} satisfies Fields<model.TreeNode>);

const FRAME = object({
  ...PLACE,
  parent: v.nullable(COUNT),
  package: PACKAGE,
  selfMs: TIME,
} satisfies Fields<model.Frame>);

const IO_PART = { kind: KIND, name: TEXT, calls: COUNT, totalMs: TIME } satisfies Fields<model.IoPart>;
const IO_OF_CALLER = {
  ...IO_PART,
  caller: object(IDENTITY),
  line: v.optional(COUNT),
} satisfies Fields<model.IoOfCaller>;
const IO_OF_POOL = { ...IO_PART, pool: TEXT } satisfies Fields<model.IoOfPool>;
const LOADING = {
  package: PACKAGE,
  files: COUNT,
  ms: TIME,
  importedAt: v.optional(LOCATION),
} satisfies Fields<model.Loading>;

export const SNAPSHOT = object({
  format: v.literal(1),
  functions: list(ROW),
  unfinished: v.optional(list(object({ ...PLACE, calls: COUNT } satisfies Fields<model.Unfinished>))),
  tree: v.optional(list(NODE)),
  run: v.optional(
    object({
      wallMs: TIME,
      idleMs: TIME,
      cpuMs: v.optional(TIME),
      cutShort: v.optional(COUNT),
    } satisfies Fields<model.Run>),
  ),
  profile: v.optional(list(FRAME)),
  ioByCaller: v.optional(list(object(IO_OF_CALLER))),
  ioByPool: v.optional(list(object(IO_OF_POOL))),
  loading: v.optional(list(object(LOADING))),
} satisfies Fields<StoredSnapshot>);
