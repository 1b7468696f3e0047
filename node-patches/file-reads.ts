// Node 20 to 26. A compiler that hooks `require.extensions`, such as tsx, reads the file by itself and drops its comments.
// No hook of Node's stands between the file and that compiler.

const fs = process.getBuiltinModule("fs");

/** Makes reads of one file give what `edit` makes of its text, if anything. Gives the function that ends this. */
export function interceptReads(file: string, edit: (text: string) => string | undefined): () => void {
  const { readFileSync } = fs;
  function readTimed(...args: Parameters<typeof readFileSync>): string | Buffer {
    const text = readFileSync(...args);
    return (args[0] === file && typeof text === "string" && edit(text)) || text;
  }
  fs.readFileSync = readTimed as typeof readFileSync;
  return () => {
    if (fs.readFileSync === readTimed) fs.readFileSync = readFileSync;
  };
}
