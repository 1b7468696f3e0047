export function refuse(): never {
  throw new Error("it needs Node, Bun or Deno");
}

function ignore(): void {}

export {
  ignore as announceWanted,
  ignore as passToWorkers,
  refuse as resolveOutputPath,
  refuse as saveSnapshot,
  refuse as startIo,
  refuse as startNdjson,
  refuse as startSignals,
  refuse as startTrace,
};
