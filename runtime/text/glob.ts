/** A glob on a function's name: `*` is any text, `?` one character and `{a,b}` either. */
export function globToRegExp(glob: string): RegExp {
  const source = glob.replace(/\{([^{}]*,[^{}]*)\}|\*+|\?|[\\^$.+()[\]{}|]/g, (token, choices?: string) => {
    const sources = choices?.split(",").map((choice) => globToRegExp(choice).source.slice(1, -1));
    if (sources) return `(?:${sources.join("|")})`;
    return token[0] === "*" ? ".*" : token === "?" ? "." : `\\${token}`;
  });
  return new RegExp(`^${source}$`, "su");
}
