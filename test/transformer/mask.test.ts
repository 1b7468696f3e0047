// A report finds a function's source only if it masks the file just as the build did.
import { expect, test } from "vitest";
import { fingerprintOf, splitLines } from "../../transformer/core/fingerprint.ts";
import { maskFile } from "../../transformer/text/mask-file.ts";
import { FRONT_ENDS, frontEnds } from "../support/front-ends.ts";

const SOURCE = `/** @timed */ async function f<T,>(a: 'x', b: any) { // it's
  "use this";
  b("", "\\"//", '/*'); /* "
  */ b(b! / 2, '/', 1 / b);
  if (b) /["/]/gu.test(a); b(/a//2);
  b\`x \${b(\`\${/* \` */ 'y'}\`)} z\\\`
    // text\`; let c: \`x\${string}\`;
  b(<a title='x"'>it's // text {b /* y */} &amp;
    more</a>);
  await b("x"); }`;

const MASKED = `/*... */ async function f<T,>(a: '...', b: any) { // ...
  "...";
  b("", "...", '...'); /* ...
  */ b(b! / 2, '...', 1 / b);
  if (b) /.../gu.test(a); b(/...//2);
  b\`... \${b(\`\${/* ... */ '...'}\`)} ...
    ...\`; let c: \`...\${string}\`;
  b(<a title='...'>... {b /* ... */} ...
    ...</a>);
  await b("..."); }`;

test("strings, template text, regular expressions, JSX text and comments are masked", () => {
  expect(maskFile(SOURCE, "a.tsx")).toBe(MASKED);
  expect(maskFile("<p>it's</p>\n<script>f('x')\n</script>", "a.vue")).toBe("           \n        f('...')\n;");
  expect(maskFile("f('x", "a.js")).toBeUndefined();
});

test.each(FRONT_ENDS)("%s takes the fingerprint of the masked text", (frontEnd) => {
  expect(frontEnds[frontEnd](SOURCE, "a.tsx", {})).toContain(fingerprintOf(splitLines(MASKED), 1, 10));
});
