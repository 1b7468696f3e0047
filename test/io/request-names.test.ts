import fc from "fast-check";
import { expect, test } from "vitest";
import { RequestNames } from "../../io/names/request.ts";
import { withPathsFolded } from "../../runtime/model/io-paths.ts";
import { rowOf } from "../cli/programs.ts";

test.each([
  ["/", "/"],
  ["/users/42?token=abc#top", "/users/*"],
  ["/api/v2/order-items/getAll/", "/api/v2/order-items/getAll/"],
  ["/v1.1/ann@example.com/ann.lee/%61bc/EUR", "/v1.1/*/*/*/*"],
  ["/reset/5f0c1e2a-7b1d-4c1e/xKfQzLpWm/abcdefghijklmnopq", "/reset/*/*/*"],
  ["/healthchecks/kqzvhxwpmtrbndyc", "/healthchecks/*"],
  ["/a;jsessionid=abc", "/*"],
  ["http://ann:secret@example.com/users", "/users"],
  ["example.com:443", "/"],
  ["/a".repeat(10_000), "/a".repeat(12)],
])("%s", (target, path) => expect(new RequestNames().nameOf("GET", "", target)).toBe(`GET ${path}`));

test("a method or a host that is none is not kept", () => {
  expect(new RequestNames().nameOf("secret", "ann:secret@host", "/")).toBe("* */");
});

const word = (n: number) => `w${[...`${n}`].map((digit) => "abcdefghij"[Number(digit)]).join("")}`;

/** The calls of each name, after these paths have been asked for. */
function callsAfter(paths: string[]) {
  const names = new RequestNames();
  const functions = paths.map((path) =>
    rowOf({ kind: "request", name: names.nameOf("GET", "", path), file: "", line: 0 }),
  );
  const calls: Record<string, number> = {};
  for (const row of withPathsFolded({ format: 1, functions }).functions)
    calls[row.name] = (calls[row.name] ?? 0) + row.calls;
  return calls;
}

const users = (count: number) => Array.from({ length: count }, (_, n) => `/users/${word(n)}/posts`);

test("twenty words at one place stay", () => expect(Object.keys(callsAfter(users(20)))).toHaveLength(20));

test("with one more, none of them stays, and other places do", () => {
  expect(callsAfter([...users(21), "/users/7/posts", "/teams/red", ...users(500)])).toEqual({
    "GET /users/*/posts": 522,
    "GET /teams/red": 1,
  });
});

test("whatever the paths, every call is kept, and no place has over twenty words", () => {
  const path = fc.array(fc.oneof(fc.nat(2), fc.nat(40)).map(word), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.array(path, { maxLength: 300, size: "max" }), (paths) => {
    const calls = callsAfter(paths.map((parts) => `/${parts.join("/")}`));
    expect(Object.values(calls).reduce((a, b) => a + b, 0)).toBe(paths.length);
    const words = new Map<string, Set<string>>();
    for (const parts of Object.keys(calls).map((name) => name.split("/"))) {
      for (const [depth, part] of parts.entries()) {
        const place = parts.slice(0, depth).join("/");
        if (part !== "*") words.set(place, (words.get(place) ?? new Set()).add(part));
      }
    }
    for (const { size } of words.values()) expect(size).toBeLessThanOrEqual(20);
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 1) });
});
