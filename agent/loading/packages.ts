// Adds up the loading of files by the package that holds them.
import path from "node:path";
import { type Import, PackageLoading } from "../../runtime/api/agent.ts";
import { packageOf } from "../../transformer/core/package-of.ts";
import { settings } from "../../transformer/hosts/node/settings.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";

const OWN_FOLDER = ownFile(path.sep);

export class Packages {
  private readonly byName = new Map<string | null, PackageLoading>();
  /** A file of our own has no `loading`. */
  private readonly files = new Map<string, { loading?: PackageLoading; isCounted?: boolean }>();

  private fileAt(
    file: string,
    firstImport?: () => Import | undefined,
  ): { loading?: PackageLoading; isCounted?: boolean } {
    const known = this.files.get(file);
    if (known) return known;
    const name = packageOf(settings.pathFromRoot(file));
    const isOurs = file.startsWith(OWN_FOLDER);
    if (!isOurs && !this.byName.has(name))
      this.byName.set(name, new PackageLoading(name, name ? firstImport?.() : undefined));
    const added = { loading: isOurs ? undefined : this.byName.get(name) };
    this.files.set(file, added);
    return added;
  }

  /** A package that another imports goes back to the project's import of that other. */
  noteImport(file: string, importer: string | undefined, specifier: string): void {
    this.fileAt(file, () => {
      const entry = importer === undefined ? undefined : this.fileAt(importer).loading?.entry;
      return importer !== undefined && entry?.package === null ? { file: importer, specifier } : entry?.firstImport;
    });
  }

  addFile(file: string): void {
    const known = this.fileAt(file);
    if (!known.isCounted) known.loading?.addFile();
    known.isCounted = true;
  }

  addTime(file: string | undefined, ms: number, isWork = false): void {
    if (file !== undefined) this.fileAt(file).loading?.addTime(ms, isWork);
  }

  reset(): void {
    for (const loading of this.byName.values()) loading.reset();
  }
}
