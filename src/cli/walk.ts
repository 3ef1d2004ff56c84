import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';

const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare;

/**
 * The files of a folder, relative to it and in the order of their names, 2 before 10. Hidden ones are left out, and
 * so are links to folders, which could lead in a circle.
 */
export function filesIn(folder: string, options: { deep: boolean; except?: string }): string[] {
  const except = options.except && resolve(options.except);
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => inNaturalOrder(a.name, b.name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory())
        return entry.isFile() || statSync(path, { throwIfNoEntry: false })?.isFile() ? [entry.name] : [];
      if (!options.deep || resolve(path) === except) return [];
      return filesIn(path, options).map((name) => join(entry.name, name));
    });
}
