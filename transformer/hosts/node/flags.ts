// The flags that a Node process has, from `NODE_OPTIONS` and its command line.

const WORD = /(?:[^\s"]|"(?:\\.|[^"])*")+/g;

/** As Node reads them: a backslash escapes only between double quotes. */
export function splitNodeOptions(text = ""): string[] {
  const unquote = (_: string, inside: string): string => inside.replace(/\\(.)/g, "$1");
  return (text.match(WORD) ?? []).map((word) => word.replace(/"((?:\\.|[^"])*)"/g, unquote));
}

/** In the order in which Node takes them. */
export function ownFlags(): string[] {
  return [...splitNodeOptions(process.env.NODE_OPTIONS), ...process.execArgv];
}

/** Reads both `--name value` and `--name=value`. */
export function valuesOf(flags: string[], ...names: string[]): string[] {
  const words = flags.flatMap((word) => word.split(/(?<=^--[\w-]+)=/));
  return words.filter((_, index) => names.includes(words[index - 1]));
}
