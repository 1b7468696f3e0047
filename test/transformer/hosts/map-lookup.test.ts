// The forms that ECMA-426 allows a source map to have.
import path from "node:path";
import { encode } from "@jridgewell/sourcemap-codec";
import { expect, test } from "vitest";
import { resolveSettings } from "../../../transformer/core/settings.ts";
import { mapLookup } from "../../../transformer/hosts/map-lookup.ts";
import { savedMapOf } from "../../../transformer/hosts/source-map.ts";
import { Project } from "../../support/project.ts";

const LINKED = "//# sourceMappingURL=main.js.map";
/** Column 9 of the first line leads to line 3 of the first source. */
const MAP = { version: 3, sources: ["../src/a.ts"], names: [], mappings: encode([[[9, 0, 2, 0]]]) };

function lookUp(map: object | string, { comment = LINKED, line = 1, column = 10 } = {}) {
  const project = new Project({ "package.json": {}, "dist/main.js.map": map }, { linkModules: false });
  const file = path.join(project.root, "dist/main.js");
  const lookup = mapLookup(
    file,
    resolveSettings({}, project.root, "loaded"),
    savedMapOf(file, `function f() {}\n${comment}\n`),
  );
  const found = lookup?.functionAt(line, column, "f");
  return lookup ? found && `${found.renamed?.name ?? "f"} ${found.source.file}:${found.source.line}` : "no map";
}

const json = JSON.stringify(MAP);

test.each([
  ["a relative source", MAP, {}],
  ["a sourceRoot with no slash", { ...MAP, sourceRoot: "../src", sources: ["a.ts"] }, {}],
  ["a sourceRoot with a slash", { ...MAP, sourceRoot: "../src/", sources: ["a.ts"] }, {}],
  ["an escaped source", { ...MAP, sources: ["../src/%61.ts"] }, {}],
  ["webpack's name, with no file on disk", { ...MAP, sources: ["webpack://@shop/app/./src/a.ts?1a2b"] }, {}],
  ["a guard line", `)]}'\n${json}`, {}],
  ["a byte-order mark", `\uFEFF${json}`, {}],
  [
    "sections",
    { version: 3, sections: [{ offset: { line: 4, column: 20 }, map: { ...MAP, sourceRoot: "./" } }] },
    { line: 5, column: 30 },
  ],
  ["the old comment", MAP, { comment: LINKED.replace("#", "@") }],
  ["a block comment", MAP, { comment: "/*# sourceMappingURL=main.js.map */" }],
  ["a link with a query", MAP, { comment: `${LINKED}?v=1` }],
  ["an earlier comment", MAP, { comment: `//# sourceMappingURL=old.map\n${LINKED}` }],
  [
    "a data URL in base64",
    "",
    { comment: `//# sourceMappingURL=data:application/json;charset=utf-8;base64,${btoa(json)}` },
  ],
  ["an escaped data URL", "", { comment: `//# sourceMappingURL=data:application/json,${encodeURIComponent(json)}` }],
])("a map with %s leads to the source", (_, map, options) => {
  expect(lookUp(map, options)).toBe("f src/a.ts:3");
});

test.each([
  ["a null source", { ...MAP, sources: [null] }],
  ["a source to ignore", { ...MAP, ignoreList: [0] }],
  ["webpack's own code", { ...MAP, sources: ["webpack://shop/webpack/bootstrap"] }],
  ["a segment with no source", { ...MAP, mappings: encode([[[0, 0, 2, 0], [9]]]) }],
  ["only a later segment", { ...MAP, mappings: encode([[[30, 0, 2, 0]]]) }],
])("a function with %s has no source", (_, map) => {
  expect(lookUp(map)).toBeUndefined();
});

test.each(["", "{", { ...MAP, mappings: "" }, { ...MAP, mappings: 7 }])("the map %j counts as none", (map) => {
  expect(lookUp(map)).toBe("no map");
});

test("without the source's text, a name comes from the map, for a row and for a frame", () => {
  const map = { ...MAP, names: ["load"], mappings: encode([[[9, 0, 2, 0, 0]]]) };
  expect([10, 11, 14].map((column) => lookUp(map, { column }))).toEqual(
    ["load", "load", "f"].map((name) => `${name} src/a.ts:3`),
  );
});
