// Node before 22.22.3, 24.11.1 and 25.1 has no sound hook for what `require` resolves. Later versions ask no hook while a
// loader keeps ours in the hooks thread.
import Module from "node:module";

type Parent = { filename?: string | null } | undefined;

const loader = Module as unknown as { _resolveFilename(request: string, parent: Parent, ...rest: unknown[]): string };

/** `resolve` gives the file for a request. `next` resolves a request as Node would. */
export function hookResolving(
  resolve: (request: string, importer: string | undefined, next: (request: string) => string) => string,
): void {
  const { _resolveFilename } = loader;
  loader._resolveFilename = function (request, parent, ...rest) {
    return resolve(request, parent?.filename ?? undefined, (next) =>
      _resolveFilename.call(this, next, parent, ...rest),
    );
  };
}
